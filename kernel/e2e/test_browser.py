"""What a reader's browser makes of the outputs."""
import base64
import os
import re
import shutil
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlparse

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import harness
from hostile import HOSTILE, NAMES, NOTE, QUOTED


def start_browser(**environment):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
                 "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost", "--window-size=1200,1600"]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    return webdriver.Chrome(service=Service(shutil.which("chromedriver"), env={**os.environ, **environment}), options=options)


@pytest.fixture(scope="module")
def browser():
    with start_browser() as driver:
        yield driver


def open_export(browser, kernel, tmp_path, *cells):
    """Runs cells and opens their HTML export, for which no kernel runs."""
    notebook = nbformat.v4.new_notebook()
    for code in cells:
        result = kernel.run(code)
        assert result.ok, result.text
        notebook.cells.append(nbformat.v4.new_code_cell(outputs=[nbformat.v4.output_from_msg(m) for m in result.outputs if m["msg_type"] == "display_data"]))
    page = tmp_path / "export.html"
    page.write_text('<meta charset="utf-8">' + HTMLExporter(template_name="basic").from_notebook_node(notebook)[0])
    browser.get(page.as_uri())


def graph(browser, within=""):
    return browser.find_element(By.CSS_SELECTOR, within + " .ppnb-canvas").shadow_root


def press(browser, label):
    browser.find_element(By.XPATH, f"//button[text()='{label}']").click()


def test_replay(browser, kernel, tmp_path):
    open_export(browser, kernel, tmp_path, "%simulate broadcast --start t=1,f=4")

    def state():
        names = "".join(sorted(label.text for label in browser.find_elements(By.CSS_SELECTOR, ".ppnb-player text")))
        return names, graph(browser).find_element(By.CSS_SELECTOR, ".lit").get_attribute("id")

    caption = browser.find_element(By.CLASS_NAME, "ppnb-caption")
    assert state() == ("fffft", "S0")
    press(browser, "Step")
    assert state() == ("ffftt", "S0") and "t f → t t" in caption.text
    assert len(browser.find_elements(By.CSS_SELECTOR, '.ppnb-player circle[stroke-width="3"]')) == 2
    browser.find_element(By.CSS_SELECTOR, "input[type=range]").send_keys(Keys.ARROW_RIGHT)
    assert state()[0] == "ffttt"
    press(browser, "Play")
    WebDriverWait(browser, 30).until(lambda _: "fell silent" in caption.text)
    assert state() == ("ttttt", "S2")
    press(browser, "Back")
    assert state() == ("ftttt", "S0")


def test_graphs_zoom_pan_and_open_stages(browser, kernel, tmp_path):
    open_export(browser, kernel, tmp_path, "%analyze majority5")
    svg = graph(browser).find_element(By.CSS_SELECTOR, "svg")

    def view():
        return [float(x) for x in svg.get_dom_attribute("viewBox").split()]

    home = view()
    press(browser, "+")
    zoomed = view()
    ActionChains(browser).drag_and_drop_by_offset(svg, 40, 0).perform()
    assert zoomed[2] < home[2] and view()[0] < zoomed[0]
    press(browser, "Fit")
    assert view() == pytest.approx(home)
    panel = browser.find_element(By.CLASS_NAME, "ppnb-panel")
    for stage, reason, states in [("S0", "Duel", 5), ("S4", "The slowest step", 3)]:
        assert reason not in panel.text
        graph(browser).find_element(By.CSS_SELECTOR, "#" + stage).click()
        assert reason in panel.text
        assert len(graph(browser, ".ppnb-panel").find_elements(By.CSS_SELECTOR, ".node")) == states


def test_a_small_graph_has_only_its_hint(browser, kernel, tmp_path):
    open_export(browser, kernel, tmp_path, "%analyze leader-election")
    controls = browser.find_element(By.CLASS_NAME, "ppnb-controls")
    line = float(controls.value_of_css_property("line-height").removesuffix("px"))
    assert controls.text == "Click a stage." and controls.rect["height"] < 1.5 * line


def strip_page(browser, selector):
    """Opens the page again without some elements, as a viewer that does not trust it would."""
    path = Path(unquote(urlparse(browser.current_url).path))
    page = BeautifulSoup(path.read_text(), "html.parser")
    for element in page.select(selector):
        if element.name in ("script", "style"):
            element.decompose()
        else:
            del element["style"]
    path.write_text(str(page))
    browser.refresh()


def test_cards_survive_viewers_that_strip_them(browser, kernel, tmp_path):
    open_export(browser, kernel, tmp_path, "%analyze majority5", r"%note S1 $n^2$")

    def visible_pictures():
        card = browser.find_element(By.CLASS_NAME, "ppnb")
        return [image.rect for image in card.find_elements(By.CSS_SELECTOR, "img:not(details img)")]

    strip_page(browser, "script, style")  # an untrusted notebook
    stages, step = visible_pictures()
    assert step["x"] > stages["x"] + stages["width"] and step["y"] < stages["y"] + stages["height"]
    strip_page(browser, "[style]")  # GitHub
    assert [picture["width"] for picture in visible_pictures()] == [stages["width"], step["width"]]
    text = browser.find_element(By.TAG_NAME, "body").text
    assert "Correct for every n" in text and "Potential" in text
    assert browser.find_element(By.CSS_SELECTOR, ".ppnb-formula sup").text == "2"


# The brightness of the corner of a screenshot.
READ_CORNER = """
const [source, done] = arguments, image = new Image(), context = document.createElement("canvas").getContext("2d");
image.onload = () => { context.drawImage(image, 0, 0); done(context.getImageData(4, 4, 1, 1).data[0]); };
image.src = "data:image/png;base64," + source;
"""


def test_pictures_follow_the_theme(browser, kernel, tmp_path):
    def brightness(selector, theme):
        # These are what JupyterLab sets.
        browser.execute_script("document.body.dataset.jpThemeLight = arguments[0] == 'light'; document.body.style.colorScheme = arguments[0]", theme)
        return browser.execute_async_script(READ_CORNER, browser.find_element(By.CSS_SELECTOR, selector).screenshot_as_base64)

    open_export(browser, kernel, tmp_path, "%analyze broadcast")
    assert brightness(".ppnb-canvas", "light") > 240 and brightness(".ppnb-canvas", "dark") < 40
    strip_page(browser, "script, style")
    assert brightness("img", "light") > 240 and brightness("img", "dark") < 40


# Puts pictures on the page, and lists the labels that leave their node or their picture.
FIND_SPILLS = """
const spills = [];
let labels = 0;
for (const source of arguments[0]) {
  document.body.innerHTML = source;
  const svg = document.querySelector("svg");
  if (arguments[1]) for (const text of svg.querySelectorAll("text")) text.removeAttribute("textLength");
  for (const text of svg.querySelectorAll("text")) {
    const frame = (text.closest(".node")?.querySelector("path") ?? svg).getBoundingClientRect(), box = text.getBoundingClientRect();
    labels++;
    if (box.left < frame.left || box.right > frame.right || box.top < frame.top - 1 || box.bottom > frame.bottom + 1) spills.push(text.textContent);
  }
}
return {labels, spills};
"""


@pytest.fixture(scope="module")
def pictures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pictures")
    cells = ["%analyze majority5", r"%note S1 WWW MMM 日本 $\sum_{k=1}^n \frac{n^2}{k}$", "%analyze majority4 --method paper", "%export --to graph.svg",
             "%analyze tower(9) --method paper", "%analyze flock(5)", "%show threshold(-1,1,0)", "%exact majority5 --start A=2,B=2",
             "%simulate threshold(-1,1,0) --start x1=5,x2=4", "%growth majority5 --up-to 12"]
    with harness.Kernel(folder) as kernel:
        html = [kernel.run(cell).html for cell in cells]
    assert all(html) and "There is no picture" not in "".join(html)
    return [base64.b64decode(data).decode() for data in re.findall('base64,([^"]+)"', "".join(html))] + [(folder / "graph.svg").read_text()]


@pytest.mark.parametrize("family, files", [("DejaVu", "DejaVuSans*.ttf"), ("Liberation", "LiberationSans-*.ttf")], ids=["DejaVu", "Liberation"])
def test_labels_stay_in_their_boxes(family, files, pictures, tmp_path):
    fonts = {path.name: path for path in Path("/usr/share/fonts").rglob(files) if not re.search("Condensed|Mono|Light", path.name)}
    assert fonts, f"the fonts of {family} are not installed"
    for name, path in fonts.items():
        shutil.copy(path, tmp_path / name)
    settings = tmp_path / "fonts.conf"
    settings.write_text(f"<fontconfig><dir>{escape(str(tmp_path))}</dir><cachedir>{escape(str(tmp_path))}/cache</cachedir></fontconfig>")

    with start_browser(FONTCONFIG_FILE=str(settings)) as browser:
        browser.get("about:blank")
        found = browser.execute_script(FIND_SPILLS, pictures, False)
        assert found["labels"] > 300 and found["spills"] == []
        if family == "DejaVu":
            assert browser.execute_script(FIND_SPILLS, pictures, True)["spills"], "the wider font was not in use"


# Collects the text of the page and of every picture, and what should never have become markup.
READ_PAGE = """
const pictures = [...document.querySelectorAll(".ppnb-canvas")].map((host) => host.shadowRoot.querySelector("svg"));
for (const image of document.images) {
  const source = new TextDecoder().decode(Uint8Array.from(atob(image.src.split(",")[1]), (c) => c.charCodeAt(0)));
  pictures.push(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
}
const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
let mathematics = false;
while (walker.nextNode()) mathematics ||= /\\$x\\$|\\\\end/.test(walker.currentNode.data) && !walker.currentNode.parentElement.closest("code, pre, .mathjax_ignore");
return {
  hit: window.hit, mathematics, broken: pictures.some((p) => p.querySelector("script, parsererror")),
  cards: [...document.querySelectorAll(".ppnb")].map((card) => card.textContent), pictures: pictures.map((p) => p.textContent).join(" "),
};
"""


def test_users_text_stays_text(browser, kernel, tmp_path):
    start = f"--start {QUOTED[0]}=2,{QUOTED[1]}=1"
    cells = [HOSTILE, NOTE, "%show", "%stage S0", "%check", "%verify", f"%exact {start}", f"%holds {start} [] not {QUOTED[3]}", f"%simulate {start}",
             f"%simulate {start} --runs 5", "%growth --up-to 9", "%compare hostile --up-to 9", "%analyze --method paper", "pplib.Analyze(hostile)"]
    open_export(browser, kernel, tmp_path, *cells)
    kernel.text("%export --method tight --to report.html")
    for count in (len(cells), 1):
        page = browser.execute_script(READ_PAGE)
        assert page["hit"] is None and not page["broken"] and not page["mathematics"]
        assert len(page["cards"]) == count
        for name in NAMES:
            assert name in page["pictures"] and all(name in card for card in page["cards"]), name
        browser.get((tmp_path / "report.html").as_uri())
