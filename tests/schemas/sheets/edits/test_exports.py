"""Tables in the shapes that Odoo, ERPNext and pivot tables give."""

from functools import partial

import pytest

from lotwise_schemas.cycle.inputs import load_actuals
from lotwise_schemas.cycle.sheets_in import read_actuals
from tests.schemas.sheets.books import as_folder, csv_file, faults
from tests.schemas.sheets.edits.shop import SHOP, read, shop

DATED = [
    ["id", "length", "start"],
    ["W14", 120, "2027-04-05"],
    ["W15", 120, "2027-04-12"],
    ["W16", 96, "2027-04-19"],
]


def table(text):
    return [[cell or None for cell in line.strip().split("|")] for line in text.strip().split("\n")]


ODOO_ORDERS = table("""
    Order Reference|Order Date|Delivery Date|Status|Order Lines/Product|Order Lines/Quantity|Order Lines/Delivered Quantity|Order Lines/Unit Price
    S01|2027-03-01 09:12:00|2027-04-06 10:00:00|Sales Order|[crate] Crate 20 l|4300|100|6.4
    ||||[lid] Lid|950|0|0.9
    |||||0|0|0
    S02|2027-03-02 09:12:00|2027-04-13 10:00:00|Sales Order|[crate] Crate 20 l|4600|0|6.1
    ||||[lid] Lid|600|0|0.9
    S03|2027-03-02 09:12:00|2027-04-20 10:00:00|Cancelled|[crate] Crate 20 l|9|0|6.4
    ||||[lid] Lid|9|0|0.9
    S04|2027-03-02 09:12:00|2027-04-20 10:00:00|Sales Order|[lid] Lid|70|0|0.9
""")  # noqa: E501
ERPNEXT_ORDERS = table("""
    ID|Date|Delivery Date|Item Code (Items)|Item Name (Items)|Delivery Date (Items)|Quantity (Items)|Rate (Items)|Amount (Items)
    SO-1|2027-03-01|2027-04-20|crate|Crate|2027-04-06|4200|6.4|26880
    |||crate|Crate|2027-04-13|4600|6.4|29440
    |||lid|Lid|2027-04-06|950|0.9|855
    SO-2|2027-03-01|2027-04-20|lid|Lid|2027-04-13|600|0.9|540
    |||lid|Lid|2027-04-20|70|0.9|63
""")  # noqa: E501
ERPNEXT_ANALYSIS = table("""
    Date|Sales Order|Status|Item Code|Qty|Delivered Qty|Qty to Deliver|Billed Qty|Amount|Delivery Date|Warehouse
    01-03-2027|SO-1|To Deliver|crate|5000|800|4200|800|32000|06-04-2027|Stores
    01-03-2027|SO-1|To Deliver|crate|4600|0|4600|0|29440|13-04-2027|Stores
    01-03-2027|SO-2|To Deliver|lid|950|0|950|0|855|06-04-2027|Stores
    01-03-2027|SO-2|To Deliver|lid|600|0|600|0|540|13-04-2027|Stores
    01-03-2027|SO-2|To Deliver|lid|70|0|70|0|63|20-04-2027|Stores
    Total||||11220|800|10420|800|62898||
""")  # noqa: E501
ERPNEXT_TEMPLATE = table("""
    Data Import Template
    DocType:|Sales Order||~|Sales Order Item|items||
    Column Labels:|ID|Date||ID|Item Code|Delivery Date|Quantity
    Column Name:|name|transaction_date|~|name|item_code|delivery_date|qty
    Mandatory:|Yes|Yes||Yes|Yes|No|Yes
    Type:|Data|Date||Data|Link|Date|Float
    Start entering data below this line
    |SO-1|2027-03-01||a1|crate|2027-04-06|4200
    ||||a2|crate|2027-04-13|4600
    ||||a3|lid|2027-04-06|950
    ||||a4|lid|2027-04-13|600
    ||||a5|lid|2027-04-20|70
""")
ODOO_GROUPED = table("""
    Auftrag|Produkt|Liefertermin|Bestellte Menge
    Crate (2)|||8800
    S01|crate|6.4.2027|4200
    S02|crate|13.4.2027|4600
    Lid (3)|||1620
    S01|lid|6.4.2027|950
    S02|lid|13.4.2027|600
    S04|lid|20.4.2027|70
""")
TURNED = table("""
    |Crate|LID|Total
    2027-04-05|4200|950|5150
    KW15|4600|600|5200
    Week 16|0|70|70
    Total|8800|1620|10420
""")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Sales Order (sale.order)", ODOO_ORDERS),
        ("Sales Order", ERPNEXT_ORDERS),
        ("Sales Order Analysis", ERPNEXT_ANALYSIS),
        ("Orders", ERPNEXT_TEMPLATE),
        ("Aufträge", ODOO_GROUPED),
        ("demand", TURNED),
    ],
)
def test_demand_in_an_exports_shape(name, rows):
    assert read(shop(periods=DATED, demand=None) | {name: rows})[0].products == SHOP.products


ODOO_PRODUCTS = table("""
    id|Name|Internal Reference|Sales Price|Cost|holding_cost|Forecasted Quantity|Safety Stock
    __export__.product_1|Crate 20 l|crate|6.4|3.9|0.08|-20|500
    __export__.product_2|Snap lid|lid|0.9|0.4|0.01|80|0
""")
ERPNEXT_ITEMS = table("""
    Item Code|Item Name|Maintain Stock|Valuation Rate|Standard Selling Rate|holding_cost|Safety Stock
    crate|Crate 20 l|1|3.9|6.4|0.08|500
    lid|Snap lid|1|0.4|0.9|0.01|0
""")  # noqa: E501
ODOO_QUANTS = table("""
    Product|Location|Available Quantity|Quantity
    [crate] Crate 20 l|WH/Stock|900|1000
    [crate] Crate 20 l|WH/Stock/Shelf 2|500|500
    [crate] Crate 20 l|Partners/Customers|77|77
    [lid] Snap lid|WH/Stock|5500|5500
""")
ERPNEXT_BALANCE = table("""
    Item|Item Name|Warehouse|Stock UOM|Balance Qty|Balance Value|Opening Qty|In Qty
    crate|Crate 20 l|Stores|Nos|1000|3900|5|995
    crate|Crate 20 l|Finished Goods|Nos|500|1950|5|495
    lid|Snap lid|Stores|Nos|5500|2200|5|5495
""")


@pytest.mark.parametrize(
    ("products", "name", "stock"),
    [
        (ODOO_PRODUCTS, "Quants (stock.quant)", ODOO_QUANTS),
        (ERPNEXT_ITEMS, "Stock Balance", ERPNEXT_BALANCE),
    ],
)
def test_products_and_stock_in_an_exports_shape(products, name, stock):
    book = shop(products=products, **{name: [*stock, ["PP-GRANULATE", *stock[1][1:]]]})
    book["routings"][2][0] = "Snap lid"
    problem, told = read(book)
    assert (problem, "skipped_stock" in told) == (SHOP, True)
    load = partial(load_actuals, problem=SHOP, behind=1, append=None)
    counted = read_actuals(csv_file(stock), SHOP, [], load).value.products
    assert [(each.id, each.stock) for each in counted] == [("crate", 1500), ("lid", 5500)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Item|Week|Amount\ncrate|W14|€ 64", ("demand!C1", "ambiguous_column")),
        ("Item|Week|Määrä|Amount\nlid|W14|10|9\nlid|W15|20|18", ("demand!D1", "ambiguous_column")),
        ("Item|Week|Qty|UoM\nlid|W14|1|box\nlid|W14|2|pcs", ("demand!D3", "conflicting_units")),
        ("Item|Jahr|KW|Qty\nlid|2027|14|1\nlid|2026|14|2", ("demand!B3", "conflicting_fields")),
        ("Item|Week|Qty\nlid|W14|5\nlid|W14|-2", ("demand!C3", "out_of_range")),
        ("Item|Week|Qty\nlid|W14|5\nlid|W14|5\nlid||10", ("demand!B4", "missing_field")),
    ],
)
def test_lines_that_leave_a_doubt_are_refused(text, expected):
    assert faults(as_folder(shop(demand=table(text)))) == [expected]
