"""A planner at the page, who finds things by their roles and their words."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from lotwise_schemas.examples import example

LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 768, "height": 1024}
PHONE = {"width": 390, "height": 844}

_DROP = """(zone, [name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
_PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""
_SERIES = """(box) => Object.fromEntries(
    box.chart.data.datasets.map((series) => [series.label, [...series.data]])
)"""


class Planner:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self._errors, self._failures = [], []
        self._listeners = {
            "console": self._note_message,
            "pageerror": lambda error: self._errors.append(error.stack or error.message),
            "request": self._note_request,
        }

    def __enter__(self):
        for event, listener in self._listeners.items():
            self.page.on(event, listener)
        return self

    def __exit__(self, *_):
        """Leaving a view ends all that it does, and is cheaper than loading the page anew."""
        if self.page.url.startswith(self.url):
            self.page.evaluate("localStorage.clear(), sessionStorage.clear()")
            self.open("elsewhere")
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)

    def will_meet(self, *failures):
        """Chromium itself logs each request that is refused or lost. These are meant to be."""
        self._failures += failures

    def complaints(self):
        def is_meant(text):
            is_request = text.startswith("Failed to load resource")
            return is_request and any(failure in text for failure in self._failures)

        return [text for text in self._errors if not is_meant(text)]

    def open(self, place=""):
        self.page.goto(f"{self.url}/#/{place}")
        self.page.evaluate("new Promise(requestAnimationFrame)")  # By then the old view is gone.

    def choose(self, name, content, button="Choose a file"):
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files({"name": name, "mimeType": "", "buffer": data})

    def drop(self, name, data):
        self.page.locator(".drop-zone").evaluate(_DROP, [name, list(data)])

    def plan(self, problem):
        self.open()
        self.choose("plant.json", problem)
        return self.start()

    def start(self):
        """Returns the job's id."""
        return self.make_job("Make the plan", "plans")

    def make_job(self, button, route):
        with self.page.expect_request(f"**/v1/{route}"):
            before = self.page.url
            self.press(button, self.page.locator("form"))
        expect(self.page).not_to_have_url(before)
        return re.search("#/jobs/([^/]+)", self.page.url)[1]

    def cell(self, machine, position):
        """One of the calendar's."""
        head = self.page.get_by_role("rowheader").filter(has_text=machine)
        return self.page.locator(".calendar tbody tr").filter(has=head).locator("td").nth(position)

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def enter(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)
        self.keys("Enter")

    def paste(self, label, text):
        self.page.get_by_label(label, exact=True).evaluate(_PASTE, text)

    def price(self):
        """What the changes are worth, or the rules that they break, once that is known."""
        return self.card("Your changes").locator("p:has(strong)")

    def gain(self):
        expect(self.price()).to_have_text(re.compile("^Profit (up|down)"))
        _, way, size, *_ = self.price().inner_text().split()
        return amount(size) if way == "up" else -amount(size)

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).first.click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()

    def field(self, label):
        controls = self.page.locator("input:visible, select:visible")
        return self.page.get_by_label(re.compile(f"^{re.escape(label)}")).and_(controls)

    def download(self, name, within=None):
        with self.page.expect_download() as download:
            self.press(name, within)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def sees(self, text):
        """`wait_for` looks again sooner than `expect` does."""
        self.page.get_by_text(text).filter(visible=True).first.wait_for()

    def card(self, title):
        return self.page.get_by_role("region", name=title, exact=True)

    def figure(self, label):
        term = self.page.get_by_role("term").get_by_text(label, exact=True)
        return term.locator("xpath=following-sibling::dd[1]")

    def rows(self, table):
        """Each row's cells as text, without the headings."""
        rows = self.page.get_by_role("table", name=table, exact=True).locator("tbody tr")
        rows.first.wait_for()
        cells = rows.evaluate_all("rows => rows.map(r => [...r.cells].map(c => c.innerText))")
        return [[" ".join(cell.split()) for cell in row] for row in cells]

    def chart(self, within=None):
        """What the first chart on show has drawn, by series."""
        return (within or self.page).locator("chart-box:visible").first.evaluate(_SERIES)

    def fits_its_window(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def _note_message(self, message):
        if message.type in ("error", "warning"):
            self._errors.append(message.text)

    def _note_request(self, request):
        if urlsplit(request.url.removeprefix("blob:")).hostname != urlsplit(self.url).hostname:
            self._errors.append(f"A request went to {request.url}")


def quick_presses():
    return example("presses") | {"options": {"gap": 0.03, "time_limit": 60}}


def amount(text):
    """The number that a text starts with."""
    return float(re.match(r"-?[\d.]+", text.replace(",", "").replace("−", "-"))[0])
