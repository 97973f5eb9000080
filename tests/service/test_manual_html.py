"""A manual's HTML in real Chromium."""

import base64
import subprocess

import pytest
from harness import wait_until
from kit import HOSTILE, kit_job

pytestmark = pytest.mark.slow
webdriver = pytest.importorskip("selenium.webdriver")

# A point of the window at which the element is on top.
FIND_POINT = """
    const element = arguments[0], box = element.getBoundingClientRect();
    for (let y = box.top + 2; y < box.bottom; y += 2)
        for (let x = box.left + 2; x < box.right; x += 2)
            if (document.elementFromPoint(x, y) === element) return [x, y];"""


class Book:
    def __init__(self, browser, address, width=1280, height=800):
        self.browser = browser
        browser.get("about:blank")
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500})
        browser.get(address)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def point_at(self, element):
        self.browser.execute_script("arguments[0].closest('section').scrollIntoView()", element)
        self.browser.execute_async_script("requestAnimationFrame(arguments[0])")
        x, y = self.browser.execute_script(FIND_POINT, element)
        self.browser.execute_cdp_cmd("Input.dispatchMouseEvent",
                                     {"type": "mouseMoved", "x": x, "y": y})

    def on_top(self):
        return self.browser.execute_script(
            "return document.elementFromPoint(innerWidth / 2, 8).closest('main > *').id")

    def lit_parts(self):
        return {region.get_attribute("data-part") for region in self.all("path.lit")}


@pytest.fixture
def saved(daemon, tmp_path):
    def save(job):
        (tmp_path / "manual.html").write_bytes(daemon.render(job).expect(200).body)
        return (tmp_path / "manual.html").as_uri()
    return save


@pytest.mark.parametrize("is_served", [False, True])
def test_keys_and_buttons_step_through_it(browser, daemon, saved, is_served):
    job = kit_job(daemon, format="html")
    address = f"{daemon.url}/v1/render?model={job['model']['id']}&manual=true&format=html"
    book = Book(browser, address if is_served else saved(job))
    ids = [section.get_attribute("id") for section in book.all("main > *")]
    for name in ids[1:] + ids[-1:]:
        book.press(webdriver.Keys.RIGHT)
        assert book.on_top() == name
    book.press(webdriver.Keys.LEFT)
    assert book.on_top() == ids[-2] and browser.current_url.endswith(ids[-2])
    book.all("nav button")[0].click()
    assert book.on_top() == ids[-3]
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []


@pytest.mark.parametrize("style", ["manual", "lineart", "phong"])
def test_a_row_lights_its_parts_and_a_part_its_row(browser, daemon, saved, style):
    book = Book(browser, saved(kit_job(daemon, format="html") | {"style": style}))
    (screws,), (lid,) = book.all("#step-3 li"), book.all("#step-2 li")
    parts = screws.get_attribute("data-parts").split()
    book.point_at(screws)
    assert book.lit_parts() == set(parts) and len(parts) == 2
    book.point_at(book.all(f'#step-3 [data-part="{lid.get_attribute("data-parts")}"]')[0])
    assert book.lit_parts() == {lid.get_attribute("data-parts")} and not book.all("li.lit")
    assert book.all(".tip")[0].text.endswith("lid")
    book.point_at(book.all(f'#step-3 [data-part="{parts[0]}"]')[0])
    wait_until(lambda: book.all("li.lit") == [screws], "the row to light")


def test_on_a_phone_long_text_reflows_and_hardware_keeps_its_size(browser, daemon, saved):
    job = kit_job(daemon, HOSTILE, HOSTILE, "x" * 100, format="html")
    book = Book(browser, saved(job), 320, 640)
    assert browser.execute_script("return [innerWidth, document.body.scrollWidth]") == [320, 320]
    assert browser.title == HOSTILE and book.all(".note")[0].text == HOSTILE
    assert book.all("#step-2 figure svg")[0].rect["width"] > 200
    screw, = [row for row in book.all(".specimens li") if "M3x8" in row.text]
    outline = screw.find_element("css selector", "svg > g").rect
    assert outline["width"] * 25.4 / 96 == pytest.approx(11, abs=0.4)


def test_it_prints_with_no_step_across_two_pages(browser, daemon, saved):
    Book(browser, saved(kit_job(daemon, format="html", page="letter")))
    pdf = base64.b64decode(
        browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"])
    assert b"/MediaBox [0 0 612 792]" in pdf
    pages = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True,
                           check=True).stdout.decode().split("\f")
    assert "Kit" in pages[0] and "Parts" not in pages[0] and "→" not in "".join(pages)
    assert ["M3x8" in page for page in pages if "Not too tight." in page] == [True]
