"""Units as headers and cells state them, and what each field is measured in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from lotwise_schemas.sheets.words.names import name_key, plain

Measure = Literal[
    "time", "money", "money per unit", "money per unit and period", "money per time", "units",
    "units per time", "share", "seconds", "count", "number",
]  # fmt: skip
Kind = Literal["time", "money", "quantity", "percent", "factor", "period", "event"]

_FIELDS: dict[Measure, str] = {
    "time": "length working_time repair_time duration setup_time shift_scale shift_mean "
    "shift_median failure_scale failure_mean failure_median crew_time opening_age max_age age "
    "inspection_interval correction_time",
    "money": "pm_budget cost inspection_cost repair_cost restoration_cost setup_cost "
    "correction_cost pm_change_cost lot_change_cost",
    "money per unit": "price nonconforming_price production_cost",
    "money per unit and period": "holding_cost shortage_cost min_stock_cost",
    "money per time": "restoration_cost_per_time",
    "units": "demand opening_stock opening_backlog min_stock min_lot max_lot lot_multiple quantity "
    "stock backlog",
    "units per time": "rate",
    "share": "capacity_confidence gap effect pm_imperfectness nonconforming_rate",
    "seconds": "time_limit",
    "count": "pm_slots",
    "number": "shift_shape shift_lambda shift_sigma failure_shape failure_lambda failure_sigma "
    "seed version",
}
MEASURES = {name: measure for measure, names in _FIELDS.items() for name in names.split()}

# The kinds of unit that may stand before a stroke, and after one.
_SUITABLE: dict[Measure | None, tuple[set[Kind], set[Kind]]] = {
    "time": ({"time"}, {"time", "period", "event"}),
    "money": ({"money"}, {"event", "period"}),
    "money per unit": ({"money"}, {"quantity"}),
    "money per unit and period": ({"money"}, {"quantity", "time", "period"}),
    "money per time": ({"money"}, {"time"}),
    "units": ({"quantity"}, {"time", "period", "event"}),
    "units per time": ({"quantity"}, {"time"}),
    "share": ({"percent"}, set()),
    "seconds": ({"time"}, set()),
}


def _by_word(names: Mapping[str, str]) -> dict[str, str]:
    return {plain(word): name for name, words in names.items() for word in (name, *words.split())}


TIME_WORDS = _by_word(
    {
        "second": "s sec secs seconds sek sekunde sekunden secondes segundos secondi sekundy",
        "minute": "min mins minutes minuten minuto minutos minuti minuty minut minuter",
        "hour": "h hr hrs hours std stunde stunden bh heure heures hora horas ora ore uur uren "
        "godz godzina godziny godzin godzinę hod hodina hodiny hodin hodinu tim timme timmar timer",
        "day": "d days tag tage tagen jour jours día días giorno giorni dag dagen dagar dzień dni "
        "den dny",
        "week": "wk wks weeks woche wochen semaine semaines semana semanas settimana settimane "
        "weken tydzień týden vecka veckor",
        "month": "months monat monate monaten mois mes meses mese mesi maand miesiąc měsíc månad",
        "year": "yr yrs years annum jahr jahre jahren an ans année año años anno jaar rok ano år",
    }
)
_CODES = "jpy cny rmb inr cad aud nzd sek nok dkk huf brl mxn zar try krw chf ron"
_CURRENCIES = _by_word(
    dict.fromkeys(_CODES.split(), "")
    | {"eur": "€ euro euros", "gbp": "£", "pln": "zł", "czk": "kč", "usd": ""}
    | {"$": "dollar dollars", "kr": "", "¥": "", "": "money currency"}
)
_SIGNS = {"$": "usd cad aud nzd mxn brl", "kr": "sek nok dkk", "¥": "jpy cny rmb"}
_QUANTITIES = _by_word(
    {
        "": "unit units u ea each item items qty einheit einheiten me unité unités unidad unidades "
        "unidade ud uds un unità eenheid enhet",
        "pieces": "pc pcs pce piece part parts st stk stck stück teile pièce pièces pieza piezas "
        "pz pzs pezzo pezzi stuk stuks szt sztuk sztuki sztukę ks kus kusy kusů peça peças pç "
        "styck",
        "kg": "kilo kilos kgs",
        "g": "",
        "tonnes": "t to ton tons tonne tonnen",
        "lb": "lbs",
        "litres": "l litre liter liters",
        "m": "metre metres meter meters",
        "pallets": "pallet palette paletten",
        "boxes": "box carton cartons karton",
    }
)
_OTHERS: dict[Kind, str] = {
    "percent": "% percent pct prozent procent",
    "factor": "k thousand thousands tsd tausend mio million millions mille miles tys tis keur teur "
    "kusd tkr ksek ct cent cents",
    "period": "period periode período okres období",
    "event": "setup changeover lot batch run los pm repair inspection",
}
_WORDS: dict[str, tuple[Kind, str]] = {
    **{plain(word): (kind, "") for kind, words in _OTHERS.items() for word in words.split()},
    **{word: ("quantity", name) for word, name in _QUANTITIES.items() if word},
    **{word: ("time", name) for word, name in TIME_WORDS.items()},
    **{word: ("money", name) for word, name in _CURRENCIES.items() if word},
    **dict.fromkeys(("shift", "shifts", "schicht", "schichten", "turno"), ("time", "shift")),
}
_PER = {"/", "per", "pro", "je", "par", "por", "na", "za", "al", "all"}
_SPARE = {"in", "en", "em", "w", "v", "i", "and", "und", "et", "1"}
TOKEN = re.compile(r"[^\W\d_]+|\d+(?:[.,' ]000)*|[%/€$£¥]")


@dataclass(frozen=True)
class Unit:
    """Such as pieces per hour. A kind's name is empty where any of that kind would do."""

    text: str
    of: Mapping[Kind, str] = field(default_factory=dict)
    per: Mapping[Kind, str] = field(default_factory=dict)

    def suits(self, measure: Measure | None) -> bool:
        """Whether it is the right kind of unit. It may still be minutes for hours."""
        of, per = _SUITABLE.get(measure, (set(), set()))
        return bool(of) and {*self.of} <= {*of, "factor"} and {*self.per} <= {*per, "factor"}


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """`None` unless every word of the text belongs to a unit."""
    of: dict[Kind, str] = {}
    per: dict[Kind, str] = {}
    side, tokens = of, [each for each in TOKEN.findall(plain(text)) if each not in _SPARE]
    for token in tokens:
        if token in _PER:
            side = per
        elif re.fullmatch(r"1?0[0.,' ]+", token) and (tokens[1:] or token.endswith("000")):
            side["factor"] = ""
        elif token in _WORDS and (side is per or _WORDS[token][0] not in ("event", "period")):
            kind, name = _WORDS[token]
            side[kind] = name
        else:
            return None
    return Unit(text.strip(), of, per) if of or per else None


def unit_named(name: str | None) -> str | None:
    """The unit of time that a word is."""
    return TIME_WORDS.get(name_key(name or ""))


def is_same_currency(one: str, other: str) -> bool:
    ones, others = ({each, *_SIGNS.get(each, "").split()} for each in (one, other))
    return not ones.isdisjoint(others)
