"""The playground in real Chromium. Set INKPOT_SCREENSHOTS to a folder to keep what it showed."""

import base64
import html
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import BINARY, PATIENCE, binary_stl, decode_png, environment, wait_until

pytestmark = pytest.mark.slow
webdriver = pytest.importorskip("selenium.webdriver")
Keys = webdriver.Keys
ScrollOrigin = webdriver.common.action_chains.ScrollOrigin

OBJ = "mtllib a.mtl\nusemtl <b>paint</b>\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"
MTL = "newmtl <b>paint</b>\nKd 0 1 0\n"
READ_PICTURE = """
    const canvas = document.createElement("canvas"), picture = document.getElementById("picture");
    if (!picture.complete) return null;
    canvas.width = picture.naturalWidth;
    canvas.height = picture.naturalHeight;
    canvas.getContext("2d").drawImage(picture, 0, 0);
    return canvas.toDataURL();"""


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, daemon, width=1440, height=900, phone=False):
        self.browser.get("about:blank")
        self.browser.execute_cdp_cmd("Storage.clearDataForOrigin",
                                     {"origin": daemon.url, "storageTypes": "local_storage"})
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone})
        self.browser.get(daemon.url)
        return self

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def setting(self, pointer):
        return self.find(f'[id="{pointer}"]')

    def script(self, text):
        return self.browser.execute_script(text)

    def choose(self, group, value):
        self.find(f"label:has(input[name='{group}'][value*='{value}'])").click()

    def search(self, words):
        self.find("#filter").send_keys(Keys.CONTROL, "a", Keys.NULL, words)

    def reveal(self, pointer):
        self.search(pointer.replace("/", " "))
        return self.setting(pointer)

    def enter(self, pointer, text):
        self.reveal(pointer).send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def select(self, name, text):
        self.browser.find_element("xpath", f'//*[@id="{name}"]/option[.="{text}"]').click()

    def press(self, within, text):
        self.browser.find_element("xpath", f'//*[@id="{within}"]//button[.="{text}"]').click()

    def point_at(self, x, y):
        """Actions that start at a share of the picture's width and height."""
        picture = self.find("#picture")
        return webdriver.ActionChains(self.browser, duration=0).move_to_element_with_offset(
            picture, (x - 0.5) * picture.size["width"], (y - 0.5) * picture.size["height"])

    def camera_once(self, condition):
        """The job's camera, when a turn that had to ask for its start has been made."""
        return wait_until(lambda: isinstance(camera := self.job().get("camera"), dict)
                          and condition(camera) and camera, "the camera")

    def drop(self, *files):
        self.find("#files").send_keys("\n".join(map(str, files)))

    def settle(self):
        wait_until(lambda: self.script("""
            return document.getElementById("stage").ariaBusy === "false"
                && document.getElementById("picture").complete"""), "the picture")
        return self

    def pixels(self):
        """Another picture may start to load just after the page has settled."""
        address = wait_until(lambda: self.settle().script(READ_PICTURE), "the picture")
        return decode_png(base64.b64decode(address.split(",")[1]))

    def snippet(self, language):
        self.choose("language", language)
        return self.find("#snippet").text

    def job(self):
        return json.loads(self.snippet("JSON"))

    def wait_for_thumbnails(self):
        wait_until(lambda: self.script("""return [...document.querySelectorAll(".preset img")]
            .every((image) => !image.hidden && image.naturalWidth)"""), "the thumbnails")

    def screenshot(self, name):
        if folder := os.environ.get("INKPOT_SCREENSHOTS"):
            self.settle().wait_for_thumbnails()
            self.browser.save_screenshot(str(Path(folder) / f"{name}.png"))


@pytest.fixture
def page(browser):
    """Fails on any script error or breach of the security policy."""
    yield Page(browser)
    assert [entry for entry in browser.get_log("browser")
            if entry["level"] == "SEVERE" and entry["source"] != "network"] == []


def upload(page, folder):
    (folder / "a.mtl").write_text(MTL)
    (folder / "it's <i>.obj").write_text(OBJ)
    page.drop(folder / "a.mtl", folder / "it's <i>.obj")


def run_snippet(page, language, folder, **variables):
    path = {"PATH": f"{BINARY.parent}:{os.environ['PATH']}"}
    subprocess.run(page.snippet(language), shell=True, cwd=folder, check=True, timeout=PATIENCE,
                   capture_output=True, env=environment(path | variables))
    [picture] = folder.glob("*.png")
    pixels = decode_png(picture.read_bytes())
    picture.unlink()
    return pixels


def is_green(pixel):
    return pixel[1] > 2 * max(pixel[0], pixel[2])


def test_it_opens_on_the_teapot_with_every_preset_and_key(page, daemon):
    page.open(daemon)
    assert (page.pixels() == daemon.pixels({"model": "teapot"})).all()
    page.wait_for_thumbnails()
    page.screenshot("desktop")
    assert page.find("#presets").text.lower().split() == list(daemon.get("/v1/styles").json())
    page.script("document.querySelectorAll('#form .adder button').forEach((add) => add.click())")
    on_page = page.script("return [...document.querySelectorAll('#form [id]')].map((e) => e.id)")
    missing = []
    for key in daemon.get("/openapi.json").json()["paths"]["/v1/render"]["parameters"]:
        name = re.sub(r"(?<!lines\.)\b(lights|section|labels|items|steps)\.", r"\1.0.",
                      key["name"])
        if "." in name and not re.match(
                r"model\.(source|builtin|mesh|patches|points|data|id|file)|style\.preset", name):
            missing += [name] * ("/" + name.replace(".", "/") not in on_page)
    assert not missing, " ".join(missing)
    assert page.script("""return performance.getEntriesByType("resource")
        .every((entry) => new URL(entry.name).origin === location.origin)""")


def test_each_form_of_the_job_gives_the_picture_on_show(page, daemon, tmp_path):
    page.open(daemon).settle()
    page.choose("model", "torus")
    page.choose("preset", "technical")
    page.enter("/output/width", "300")
    page.enter("/style/lines/color", "#c00")
    page.enter("/style/lights/0/direction", "1, 1, 0.5")
    shown = page.pixels()
    job = page.job()
    assert job["model"] == "torus" and job["style"]["lights"][0]["direction"] == [1, 1, 0.5]
    assert shown.shape == (300, 300, 4) and (daemon.pixels(job) == shown).all()
    for language in "curl", "inkpot render":
        assert (run_snippet(page, language, tmp_path) == shown).all()
    address = html.unescape(re.search(r'src="(.*?)"', page.snippet("<img>"))[1])
    assert (daemon.get(address.removeprefix(daemon.url)).pixels() == shown).all()

    page.find("#copy").click()
    wait_until(lambda: page.find("#copy").text != "Copy", "the copy")
    page.find("#filter").send_keys(Keys.CONTROL, "a", "v")
    assert page.find("#filter").get_property("value") == page.find("#snippet").text

    wait_until(lambda: "direction" in page.browser.current_url, "the link")
    page.browser.refresh()
    assert page.settle().job() == job
    page.find("#reset").click()
    assert page.job() == {"model": "torus", "style": "technical"}


def test_dragging_and_keys_turn_the_camera(page, daemon):
    before = page.open(daemon).pixels()
    page.find("#views button:nth-child(2)").click()
    assert page.job()["camera"] == "front"
    webdriver.ActionChains(page.browser).drag_and_drop_by_offset(
        page.find("#stage"), -100, 20).perform()
    assert page.camera_once(bool) == {"view": "front", "azimuth": 45, "elevation": 9}
    page.find("#stage").send_keys(Keys.ARROW_LEFT, Keys.ARROW_DOWN, "+")
    assert page.job()["camera"] == {"view": "front", "azimuth": 55, "elevation": 19, "zoom": 1.15}
    assert (page.pixels() == daemon.pixels(page.job())).all()
    page.find("#stage").send_keys("0")
    assert (page.pixels() == before).all()


@pytest.mark.parametrize("model, up", [("teapot", "auto"), ("gearbox", "auto"), ("torus", "-x")])
def test_an_orbit_starts_from_the_view_on_show(page, daemon, model, up):
    page.open(daemon).settle().choose("model", model)
    page.select("up-axis", up)
    before = page.pixels()
    page.find("#stage").send_keys(Keys.ARROW_LEFT, Keys.ARROW_RIGHT)
    page.camera_once(lambda camera: "azimuth" in camera)
    assert np.abs(page.pixels() - before).mean() < 0.5
    page.choose("model", "cube")
    assert page.job() == {"model": "cube"}


def test_it_pans_and_zooms_towards_the_pointer(page, daemon):
    page.open(daemon).settle().choose("model", "sphere")

    def left_edge():
        return np.flatnonzero((page.pixels()[400] != 255).any(axis=1))[0] / 800

    edge, width = left_edge(), page.find("#picture").size["width"]
    page.point_at(0.5, 0.5).key_down(Keys.SHIFT).click_and_hold().move_by_offset(
        width // 4, 0).release().key_up(Keys.SHIFT).perform()
    assert left_edge() == pytest.approx(edge + 0.25, abs=0.005)
    origin = ScrollOrigin.from_element(page.find("#picture"), round((edge - 0.25) * width), 0)
    webdriver.ActionChains(page.browser).scroll_from_origin(origin, 0, -200).perform()
    assert page.camera_once(lambda camera: "zoom" in camera)["zoom"] > 1.3
    assert left_edge() == pytest.approx(edge + 0.25, abs=0.005)


def test_the_essentials_come_first_and_write_a_short_job(page, daemon, tmp_path):
    page.open(daemon).settle().choose("model", "gearbox")

    def labels():
        return page.script("""return [...document.querySelectorAll(".field > label")]
            .filter((label) => label.checkVisibility()).map((label) => label.textContent)""")

    assert len(labels()) < 15
    page.find("#size").send_keys("240x160", Keys.ENTER)
    page.find("#line-width").send_keys("thick", Keys.ENTER)
    assert "0 to 256" in page.settle().find("#essentials .fault").text
    page.find("#essentials .field:has(.fault) .undo").click()
    page.select("cut", "x, y")
    page.find("#explode").send_keys("0.5", Keys.ENTER)
    for name in "balloons", "transparent":
        page.find(f"#{name}").click()
    assert page.job() == {
        "model": "gearbox", "output": {"width": 240, "height": 160, "background": "transparent"},
        "figure": {"section": ["x", "y"], "explode": 0.5, "balloons": True}}
    page.find("#cut-at").send_keys("0.4", Keys.ENTER)
    page.find("#transparent").click()
    assert (run_snippet(page, "inkpot render", tmp_path) == page.pixels()).all()

    page.choose("model", "cube")
    page.find("#turntable").click()
    assert (page.job()["frames"], page.job()["output"]["format"]) == ({"count": 24}, "apng")
    page.find("#turntable").click()
    assert "frames" not in page.job() and "format" not in page.job()["output"]
    for word in "Size", "Turntable":
        page.search(word.lower())
        assert labels()[0] == word


def test_parts_are_picked_in_the_picture_and_in_the_tree(page, daemon, tmp_path):
    # The boxes of these two are the same, so only their pixels tell them apart.
    for name, corner in ("upper, left", [0, 0, 1]), ("lower", [1, 0, 0]):
        (tmp_path / f"{name}.stl").write_bytes(binary_stl([[[0, 0, 0], corner, [1, 0, 1]]]))
    page.open(daemon).settle().drop(tmp_path / "upper, left.stl", tmp_path / "lower.stl")
    wait_until(lambda: page.find("#tree").text.splitlines() == ["upper, left", "lower"], "parts")
    page.press("views", "Front")
    page.find("#stage").send_keys("-", Keys.SHIFT, Keys.ARROW_UP)
    for x, y, name in (0.3, 0.25, "upper, left"), (0.7, 0.65, "lower"):
        page.settle().point_at(x, y).click().perform()
        wait_until(lambda name=name: page.find("#part-name").text == name, name)
    page.press("part-actions", "Hide")
    assert page.job()["figure"] == {"hide": ["lower"]} and "hidden" in page.find("#tree").text
    assert (page.pixels()[520, 560] == 255).all()

    for part, action in (2, "Ghost"), (1, "Highlight"), (1, "Frame"):
        page.find(f"#tree > li:nth-child({part}) .part").click()
        page.press("part-actions", action)
    assert page.job()["figure"] == {"ghost": ["lower"], "highlight": ["upper, left"]}
    assert page.job()["camera"] == {"view": "front", "focus": ["upper, left"]}
    for language in "curl", "inkpot render":
        assert (run_snippet(page, language, tmp_path) == page.pixels()).all()
    page.find("#restore").click()
    assert page.job() == {"camera": "front"}


def test_late_companions_join_their_model_which_keeps_its_name(page, daemon, tmp_path):
    (tmp_path / "late.obj").write_text(OBJ.replace("a.mtl", "late.mtl"))
    (tmp_path / "late.mtl").write_text(MTL)
    page.open(daemon).settle().drop(tmp_path / "late.mtl")
    assert "together" in wait_until(lambda: page.find("#problem").text, "the advice")
    page.drop(tmp_path / "late.obj")
    wait_until(lambda: "late.mtl" in page.find("#warnings").text, "the warning")
    page.choose("model", "cube")
    page.drop(tmp_path / "late.mtl")
    wait_until(lambda: is_green(page.pixels()[400, 400]), "the material")
    stored = page.job()["model"]
    wait_until(lambda: stored in page.browser.current_url, "the link")
    page.browser.refresh()
    assert page.settle().find("#models").text.count("late.obj") == 1
    assert page.find("#models label:has(:checked)").text == "late.obj"

    page.find("#models .delete").click()
    wait_until(lambda: page.job() == {"model": "teapot"}, "the deletion")
    daemon.get(f"/v1/models/{stored}").problem(404)
    wait_until(lambda: stored not in page.browser.current_url, "the link")
    page.browser.refresh()
    assert "late.obj" not in page.settle().find("#models").text


def test_the_keyboard_reaches_models_and_presets(page, daemon):
    page.open(daemon).settle()
    for group in "model", "preset":
        for _ in range(20):
            webdriver.ActionChains(page.browser).send_keys(Keys.TAB).perform()
            if page.script("return document.activeElement.name") == group:
                break
        webdriver.ActionChains(page.browser).send_keys(Keys.ARROW_RIGHT).perform()
    assert page.job() == {"model": "teapot28", "style": list(daemon.get("/v1/styles").json())[1]}


def test_an_error_shows_beside_its_setting_as_text(page, daemon):
    page.open(daemon).settle().enter("/style/lines/width", "<b>wide</b>")
    assert '"<b>wide</b>"' in page.settle().find(".field:has([aria-invalid]) .fault").text
    assert page.setting("/style/lines/width").get_attribute("aria-invalid") == "true"
    assert "0 to 256" in page.find("#problem").text
    page.screenshot("error")
    page.find(".field:has([aria-invalid]) .undo").click()
    assert not page.settle().find("#problem").is_displayed()


def test_a_setting_clears_those_that_contradict_it(page, daemon):
    page.open(daemon).settle().enter("/style/toon/bands", "2")
    page.enter("/style/toon/ramp", "navy, gold")
    assert page.job()["style"] == {"toon": {"ramp": ["navy", "gold"]}}


def test_a_model_with_companions_is_drawn_and_downloaded(page, daemon, tmp_path):
    upload(page.open(daemon).settle(), tmp_path)
    wait_until(lambda: "2 triangles" in page.find("#facts").text, "the facts")
    assert "it's <i>.obj" in page.find("#models").text
    assert is_green(page.pixels()[400, 400])
    assert (run_snippet(page, "inkpot render", tmp_path) == page.pixels()).all()
    for group in "all", "/style", "/style/materials":
        page.find(f'[id="{group}"] > summary').click()
    page.find('[id="/style/materials"] .adder input').send_keys("<b>paint</b>", Keys.ENTER)
    page.setting("/style/materials/<b>paint<~1b>/color").send_keys("red", Keys.ENTER)
    red, green, blue, _ = page.pixels()[400, 400]
    assert red > 2 * max(green, blue)
    page.screenshot("upload")

    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                 {"behavior": "allow", "downloadPath": str(tmp_path)})
    shown = page.pixels()
    for name, extension, start in [("png", "png", b"\x89PNG"), ("svg", "svg", b"<svg"),
                                   ("jpeg", "jpg", b"\xff\xd8"), ("pdf", "pdf", b"%PDF"),
                                   ("dxf", "dxf", b"0\nSECTION")]:
        page.select("format", name)
        page.settle().find("#download").click()
        [file] = wait_until(lambda: list(tmp_path.glob(f"*.{extension}")), name)
        assert file.read_bytes().startswith(start)
        assert page.script("return document.getElementById('picture').naturalWidth") > 0
    assert (decode_png(next(tmp_path.glob("*.png")).read_bytes()) == shown).all()


def test_a_dropped_file_that_is_no_model_is_explained(page, daemon):
    page.open(daemon).settle().script("""
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["ISO-10303-21;\\nHEADER;\\n"], "part.step"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));""")
    assert "STEP" in wait_until(lambda: page.find("#problem").text, "the error")


def test_it_asks_for_the_token_and_works_without_a_store(page, start_daemon, tmp_path):
    daemon = start_daemon("--token", "s3cret", "--max-store", 1)
    page.open(daemon)
    wait_until(page.find("#token").is_displayed, "the dialog")
    page.find("#token").send_keys("wrong", Keys.ENTER)
    wait_until(lambda: "not accepted" in page.find("#login-note").text, "the refusal")
    page.find("#token").send_keys("s3cret", Keys.ENTER)
    upload(page.settle(), tmp_path)
    wait_until(lambda: "Not stored" in page.find("#facts").text, "the upload")
    assert "s3cret" not in page.snippet("curl") + page.browser.current_url
    assert (run_snippet(page, "curl", tmp_path, INKPOT_TOKEN="s3cret") == page.pixels()).all()


def test_it_fits_a_phone_and_follows_fingers(page, daemon):
    page.open(daemon, 360, 740, phone=True).settle().screenshot("phone")
    for kind, points in [("touchStart", [150]), ("touchMove", [100]), ("touchEnd", []),
                         ("touchStart", [150, 200]), ("touchMove", [150, 250]), ("touchEnd", [])]:
        page.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {
            "type": kind, "touchPoints": [{"x": x, "y": 200} for x in points]})
    assert page.camera_once(lambda camera: "azimuth" in camera and "zoom" in camera)["zoom"] == 2
    page.script("document.querySelectorAll('details').forEach((one) => { one.open = true; })")
    assert page.script("return document.documentElement.scrollWidth") == 360
    page.script("document.getElementById('/style/hatch').scrollIntoView()")
    assert page.script("return document.getElementById('stage').getBoundingClientRect().top") == 0
    page.screenshot("phone-settings")
