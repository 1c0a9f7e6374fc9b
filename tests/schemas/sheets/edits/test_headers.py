"""A header that may be a field is read as it, or refused with the field's name."""

import pytest

from lotwise_schemas import InvalidInput
from lotwise_schemas.sheets import own_columns, read_columns
from tests.schemas.sheets.books import as_folder, faults, refusal
from tests.schemas.sheets.edits.shop import SHOP, read, renamed, shop

SAID = {
    ("routings", "min_lot"): "Minimum lot; Min. batch size; MOQ; Mindestlosgröße; "
    "Mindestlosgroesse; Taille de lot minimale; Lote mínimo; Lotto minimo; Minimale seriegrootte; "
    "Minimalna partia; Minimální dávka; Minsta partistorlek; min_lot [pcs]; Lot size (min)",
    ("routings", "setup_time"): "Changeover (h); Setup hours; Set-up time; Rüstzeit [Std]; "
    "Temps de réglage; Tiempo de preparación; Tempo di attrezzaggio; Omsteltijd; "
    "Czas przezbrojenia; Doba seřízení; Tempo de setup; Ställtid; setup time in hours",
    (
        "routings",
        "setup_cost",
    ): "Rüstkosten (€); Coût de changement; Setup cost per lot; Ställkostnad",
    ("routings", "rate"): "Output per hour; pcs/h; Leistung (Stk/h); Cadence; Wydajność; Run rate",
    ("routings", "nonconforming_rate"): "Scrap rate; Ausschussquote; Taux de rebut",
    ("routings", "machine"): "Work center; Maschine; Máquina; Stroj; Kone",
    ("periods", "length"): "Hours; Std.; Available hours; Heures; Horas; Godziny; Timmar; "
    "Duration (h); Arbeitsstunden; Hours per week",
    ("periods", "id"): "KW; Semaine; Týden",
    ("products", "id"): "Item code; Artikelnummer; Référence; Internal Reference; Kod produktu",
    ("products", "price"): "Sales price; Price (EUR/pc); Verkaufspreis; Prix de vente; Cena; Preço",
    ("products", "holding_cost"): "Lagerkosten; Coût de stockage; Holding cost (€/unit/week)",
    ("products", "opening_stock"): "On hand; Quantity On Hand; Lagerbestand; Stock initial; "
    "Giacenza; Voorraad; Stan magazynowy; Estoque inicial; Lagersaldo",
    (
        "products",
        "min_stock",
    ): "Safety stock; Sicherheitsbestand; Mindestbestand; Stock de sécurité; "
    "Scorta minima; Veiligheidsvoorraad; Zapas bezpieczeństwa; Pojistná zásoba; Säkerhetslager",
    ("pm_levels", "duration"): "Dauer; Downtime (h)",
    ("machines", "repair_time"): "Repair hours; Reparaturdauer",
}


@pytest.mark.parametrize(("sheet", "field"), SAID)
def test_a_header_in_other_words_is_read(sheet, field):
    misread = {}
    for header in SAID[sheet, field].split("; "):
        try:
            if read(renamed(sheet, field, header))[0] != SHOP:
                misread[header] = "another problem"
        except InvalidInput as error:
            misread[header] = str(error)
    assert misread == {}


@pytest.mark.parametrize(
    ("sheet", "field", "header", "words"),
    [
        ("routings", "min_lot", "Lot size", '"min_lot"'),
        ("routings", "min_lot", "Smallest run we accept", '"min_lot"'),
        ("routings", "min_lot", "Minimum lot (h)", "That is in units"),
        ("routings", "setup_time", "Rüstzeit (min)", "Divide it by 60"),
        ("routings", "setup_time", "Setup minutes", 'time_unit is "hour"'),
        ("routings", "setup_time", "Setup time per piece", '"setup_time"'),
        ("routings", "rate", "Rate (pcs/min)", "Multiply it by 60"),
        ("routings", "rate", "Rate (s/pc)", "units per time"),
        ("routings", "nonconforming_rate", "Scrap (%)", "0.3% or 30%"),
        ("routings", "setup_cost", "Changeover (€)", '"setup_cost"'),
        ("products", "price", "Price (£)", 'currency is "EUR"'),
        ("products", "opening_stock", "Beginning balance", '"opening_stock"'),
        ("pm_levels", "cost", "Preis", '"cost"'),
        ("periods", "length", "Working days", 'time_unit is "hour"'),
        ("periods", "length", "Capacity", '"length"'),
        ("periods", "length", "Hours that the shop is open", '"length"'),
        ("products", "price", "Price (USD)", 'currency is "EUR"'),
        ("products", "price", "Price per 100", "for single units"),
        ("products", "holding_cost", "Holding cost (EUR/year)", "for each period"),
        ("products", "min_stock", "Safety stock (days)", '"min_stock"'),
        ("products", "min_stock", "Reorder level", '"min_stock"'),
        ("products", "min_stock", "Mindestlosgröße", "belongs on the sheet routings"),
    ],
)
def test_a_header_in_doubt_is_refused_at_its_cell(sheet, field, header, words):
    book = renamed(sheet, field, header)
    (fault,) = refusal(as_folder(book)).faults
    assert fault.place == f"{sheet}!{'ABCDEFG'[book[sheet][0].index(header)]}1"
    assert words in fault.detail


@pytest.mark.parametrize("sheet", ["products", "machines", "routings", "periods"])
def test_unrelated_columns_are_skipped(sheet):
    book, own = shop(), ["Weight (kg)", "Year", "Lead time (days)", "Step", "Max speed", "Farbe"]
    book[sheet] = [book[sheet][0] + own, *(row + [7] * len(own) for row in book[sheet][1:])]
    assert read(book) == (SHOP, ["skipped_column"] * len(own))


def test_a_machines_operating_hours_are_not_taken_for_its_working_time():
    book = renamed("machines", "repair_time", "Betriebsstunden")
    assert faults(as_folder(book)) == [("machines!C1", "unknown_field")]


def test_a_rule_beside_the_templates_empty_column_is_not_dropped():
    book = renamed("routings", "min_lot", "Minimum lot")
    book["routings"][0].append("min_lot")
    assert faults(as_folder(book)) == [("routings!G1", "unknown_field")]


def test_percentages_under_a_header_that_says_so():
    book = renamed("routings", "nonconforming_rate", "Scrap (%)")
    book["routings"][1][3], book["routings"][2][3] = 30, "15%"
    assert read(book)[0] == SHOP


def test_units_in_a_row_of_their_own_or_in_the_cells():
    book = shop()
    book["routings"].insert(1, [None, None, "pcs/h", None, "EUR", "h", "pcs"])
    book["pm_levels"][1][3], book["pm_levels"][2][3] = "2 h", "0:45"
    assert read(book) == (SHOP, [])
    book["routings"][1][5], book["pm_levels"][1][3] = "min", "120 min"
    assert faults(as_folder(book)) == [
        ("routings!F1", "conflicting_units"),
        ("pm_levels!D2", "conflicting_units"),
    ]


def test_a_time_of_day_is_a_duration_only_in_hours():
    book = shop(settings=[["time_unit", "day"]])
    book["routings"][2][5] = "1:30"
    assert "such as 1.5" in str(refusal(as_folder(book)))


def test_a_whole_book_in_another_language():
    names = {
        "periods": "Wochen",
        "products": "Artikel",
        "demand": "Bedarf",
        "machines": "Maschinen",
    }
    book = shop(settings=[["Zeiteinheit", "hour"], ["Währung", "EUR"], ["Wartungsbudget (€)", 9]])
    problem, told = read({names.get(name, name): rows for name, rows in book.items()})
    assert (problem.products, problem.pm_budget, told.count("assumed_sheet")) == (
        SHOP.products,
        9,
        4,
    )


def test_a_sheet_of_workings_does_not_replace_what_products_has():
    book = shop(Inventory=[["Item", "Qty"], ["crate", 1]])
    assert read(book) == (SHOP, ["skipped_sheet"])


OWN = {"Erä": "min_lot", "routings!Aika": "setup_time", "Reitit": "routings", "Lot": "ignore"}


def in_own_words():
    book = renamed("routings", "setup_time", "Aika (h)", renamed("routings", "min_lot", "Erä"))
    book["routings"] = [[*row, 5 if n else "Lot"] for n, row in enumerate(book["routings"])]
    return book


def test_a_caller_says_what_their_headers_mean():
    with own_columns(OWN):
        assert read(in_own_words()) == (SHOP, [])
        assert read({"Reitit": shop()["routings"]} | shop(routings=None)) == (SHOP, [])
    assert faults(as_folder(in_own_words())) == [("routings!H1", "unknown_field")]


def test_a_book_may_say_so_itself():
    listed = [["header", "name"], *map(list, OWN.items())]
    assert read(in_own_words() | {"columns": listed}) == (SHOP, [])
    assert read_columns(as_folder({"mine": listed})["mine.csv"]).value == OWN
    listed[1][1] = "min_lto"
    assert ("columns!B2", "unknown_field") in faults(as_folder(shop(columns=listed)))
