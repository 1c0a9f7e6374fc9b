"""What people write in a table that is no data: totals, notes and words for nothing."""

import re

from lotwise_schemas.sheets.words.names import plain

TOTAL = re.compile(
    r"\b(?:(?:sub|grand|sous|del|tussen|eind)?-?(?:totale?s?|totali|totaal|totalt|totaux|totais)|"
    r"sum|(?:zwischen|end)?summen?|(?:ins)?gesamt\w*|(?:teil)?ergebnis|somme|som|suma|soma|somma|"
    r"(?:del)?summa|razem|ogółem|łącznie|celkem|celkový|(?:mezi)?součet|spolu|i alt|yhteensä|"
    r"összesen|toplam|итого|всего|average|mean|mittelwert|durchschnitt|moyenne|promedio|"
    r"gemiddelde?|średnia|průměr)\b|合计|总计|合計|小計|[Σ∑]",
    re.IGNORECASE,
)
DASH = re.compile(r"[-–—−‒]{1,3}|\./\.")  # noqa: RUF001
_NOTHING = re.compile(
    r"n[./ ]?[adv]\.?|k\.? ?a\.?|n\.?v\.?t\.?|s[./]o\.?|b[./]d\.?|not applicable|none|"
    r"entfallt|keine?|aucune?|neant|ningun[oa]|nessun[oa]|geen|brak|nie dotyczy|neni|nenhuma?|"
    r"ingen|saknas"
)
_NOTE = re.compile(
    r"[#*]+ ?[^\W\d]|(?:notes?|nb|remarks?|comments?|source|hinweis|anmerkung|bemerkung|quelle|"
    r"stand|remarque|nota|fuente|fonte|opmerking|uwag[ai]|poznamka|obs|anm) ?(?::|$)"
)


def is_nothing(text: str) -> bool:
    """Whether this is a dash, `n/a` or the like."""
    return bool(DASH.fullmatch(text) or _NOTHING.fullmatch(plain(text)))


def opens_a_note(text: str) -> bool:
    return bool(_NOTE.match(plain(text)))
