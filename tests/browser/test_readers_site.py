"""A reader's notebook looks in its site as it does in Jupyter, or a warning says why not."""

import base64
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell
from playwright.sync_api import expect

from foodweb._core.base.markup import proof_html
from foodweb._publishing.execution import Execution
from foodweb._publishing.site import build_site
from tests.browser import pages

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
SCRIPT = {"application/javascript": "element.append(6 * 7)"}
# Markdown, and the formulas in it.
PROSE = {
    "Text\n$$\nu=1\n$$\nmore": ["u=1"],
    "So $$u=1$$. And $$v=2$$, too.": ["u=1", "v=2"],
    "- one\n  $$a_1*b_1*c$$\n- two $$\nd\n+ e\n$$": ["a_1*b_1*c", "d + e"],
    "$$\na\n=\nb\n- c\n> 0\n$$": ["a = b - c > 0"],
    "> Quoted\n> $$\n> a>b\n> $$": ["a>b"],
    '<div class="alert">$v^2$ and $a<b$</div>': ["v^2", "a<b"],
    "<center>\n\n$$x'$$\n\n</center>": ["x'"],
    "So\n\\begin{cases}1&a\\\\2&b\\end{cases}": [r"\begin{cases}1&a\\2&b\end{cases}"],
    r"\begin{equation}a\label{one}\end{equation} See \eqref{one}.": [
        *(r"\begin{equation}a\label{one}\end{equation}", r"\eqref{one}")
    ],
    r"\\(a_1*b*c\\) and \\[\{d\}\\]": ["a_1*b*c", r"\{d\}"],
    "| a | b |\n|---|---|\n| $|x|$ | **$y$** |": ["|x|", "y"],
    r"### On $R_0$": ["R_0"],
    r"$\require{cancel}\cancel{x}\coloneqq1$": [r"\require{cancel}\cancel{x}\coloneqq1"],
    "$\\newcommand{\\R}{\\mathbb R}$ then $\\R$": [r"\newcommand{\R}{\mathbb R}", r"\R"],
    "From \\$5 to \\$6, `$a$` and $b$.\n\n```\n$c$\n```\n\n    $d_1$": ["b"],
    "Type ``` for $a*b*c$.\n\n- ```\n  $e$\n  ```": ["a*b*c"],
    r"$\unknown{x}+1$ [at](https://example.org/$a$b)": [r"\unknown{x}+1"],
    "It costs $5.\n\nOr *$6*.": [],
    "---\nA rule comes first.\n\n% and this stays\n\n---": [],
}
OUTPUTS = [
    ({"text/markdown": "A fit of $r^2$\n$$a*b*c$$"}, ["r^2", "a*b*c"]),
    ({"text/latex": "Both $a$ and $b<c$"}, ["a", "b<c"]),
    ({"text/latex": r"\begin{align}a\\b\end{align}"}, [r"\begin{align}a\\b\end{align}"]),
    ({"text/html": "<table><tr><td>$x^2$</td></tr></table>"}, ["x^2"]),
    ({"text/html": """<script>const link = "<a href='lost.html'>";</script>"""}, []),
]
UNSHOWN = [
    ({"application/vnd.plotly.v1+json": {}}, "plotly figure; display"),
    ({"application/vnd.plotly.v1+json": {}, "text/html": "<script>require([])</script>"}, "plotly"),
    ({"application/vnd.jupyter.widget-view+json": {}, "text/plain": "VBox()"}, "foodweb.explore"),
    ({"application/geo+json": {}, "text/plain": "<GeoJSON>"}, "only Jupyter draws"),
    ({"application/pdf": "AAAA", "text/plain": "<PDF>"}, "only Jupyter draws"),
    ("![](attachment:lost.png)", "no file lost.png; put it"),
    ("**Your part goes here.** Write.", "replace it"),
    ("[data](lost.csv)", "no file lost.csv"),
    ("```mermaid\ngraph LR\n```", "export it"),
    ("[nowhere](#Nowhere)", "no heading or anchor #Nowhere in unshown.ipynb"),
    ("[either](headings.ipynb#Twin)", "no heading or anchor #Twin in headings.ipynb"),
    ('<iframe src="broken.html"></iframe>', "broken.html needs gone.png"),
    ('<iframe src="scripted.html"></iframe>', "names private.csv, which is not copied"),
]
PIECES = [new_output("stream", name="stdout", text=text) for text in ("a\n1", "\r2", "\r3\n")]
PLAIN = [
    new_markdown_cell("---\nauthor: me\n---"),
    new_markdown_cell('<a id="Top"></a> [up](#Top) <a href="#2.-the-end">down</a>'),
    new_raw_cell("<b>raw</b> $x$"),
    new_code_cell("count()", outputs=PIECES),
    new_code_cell("run()", outputs=[new_output("display_data", SCRIPT)]),
    new_markdown_cell('## 2. the end\n\n<a name="MyAnchor">anchored</a> [data](<data, raw.csv>)'),
]
HEADINGS = ["2.1 Results", "3.1 Results", "Устойчивость", "What's *new*?", "Twin!", "Twin?", "End"]
# A link's address, and the text that it must lead to.
LINKS = {
    "#3.1-Results": "3.1 Results",
    "#2.1-Results": "2.1 Results",
    "#31-results": "3.1 Results",
    "#Устойчивость": "Устойчивость",
    "#What's-new?": "What's new?",
    "#End": "End",
    "#end": "the reader's own",
    "headings.ipynb#3.1-Results": "3.1 Results",
    "plain.ipynb#MyAnchor": "anchored",
}
UNENDED = [
    '<iframe src="map.html" />',
    '<iframe src="map.html">',
    "<div hidden>",
    "</div></div></div></section></article>",
    "<textarea>",
    "<table><tr><td><b>a",
    "<!-- a note",
    "<script>var a = '<div>';",
    "<style>",
    "<select><option>a",
    "<details><summary>a</summary>",
    'a <span title="',
    "<svg><g/><title/><g>",
]
FILES = {
    "map.html": '<link rel="stylesheet" href="map_files/a.css"><img src="map_files/a tile.svg">',
    "map_files/a.css": "body { background: url('../ground.svg') }",
    "map_files/a tile.svg": SVG,
    "ground.svg": SVG,
    "broken.html": "<a href='gone.png'>a</a>",
    "scripted.html": "<script>const data = 'private.csv';</script>",
    "private.csv": "1",
    "data, raw.csv": "2",
}
FAR = "\n\n".join(["Text."] * 150)
ORDERED = [
    r"$\newcommand{\one}{a}\one$ See \eqref{last}.",
    FAR,
    r"$\one$ \begin{equation}x\end{equation}",
    FAR,
    r"$\renewcommand{\one}{b}$",
    FAR,
    r"$\one\cancel{c}\ce{H2O}$ \begin{equation}y\label{last}\end{equation}",
]
DEFINING = "Let $H$ be this.\n\n```python\nH = a + b\n```"
FOUND = """() => [...MathJax.startup.document.math]
  .filter(item => item.typesetRoot.matches("article mjx-container"))
  .sort((a, b) => a.typesetRoot.compareDocumentPosition(b.typesetRoot) & 2 ? 1 : -1)
  .map(item => item.math.trim().replace(/\\s+/g, " "))"""


def cell(content):
    if isinstance(content, str):
        return new_markdown_cell(content)
    return new_code_cell("show()", outputs=[new_output("display_data", content)])


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The pages of some notebooks, and the warnings."""
    folder = tmp_path_factory.mktemp("reader")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    unended = []
    for markup in UNENDED:
        unended += [cell({"text/html": markup}), cell("After."), cell(markup), cell("After.")]
    pasted = [
        new_markdown_cell(text, attachments={"a b.svg": {"image/svg+xml": data}})
        for text in ("![a](attachment:a%20b.svg)", '<img alt="a" src="attachment:a b.svg">')
        for data in (SVG, base64.b64encode(SVG.encode()).decode())
    ]
    notebooks = {
        "formulas": [*map(cell, PROSE), *(cell(data) for data, _ in OUTPUTS)],
        "pasted": pasted,
        "headings": [
            cell("# Title\n\n" + " ".join(f"[link](<{address}>)" for address in LINKS)),
            *(cell(f"## {heading}") for heading in HEADINGS),
            cell('<a id="end">the reader\'s own</a>'),
        ],
        "unended": [*unended, cell('<div class="mine">\n\nOne *cell*.\n\n</div>')],
        "framed": [cell({"text/html": '<iframe src="map.html?zoom=2"></iframe>'})],
        "tagged": [cell(rf"$${'x+' * 30}1\tag{{1}}$$"), cell(r"$$x\tag{2}$$")],
        "ordered": list(map(cell, ORDERED)),
        "defining": [cell({"text/html": proof_html(text)}) for text in (DEFINING, "So $a > 0$.")],
        "plain": PLAIN,
        "proof": [cell({"text/html": proof_html(f"> So ${'x+' * 99}1$.\n\n$${'y+' * 99}1$$")})],
        "unshown": [cell(content) for content, _ in UNSHOWN],
    }
    language = {"language_info": {"name": "python"}}
    runs = [
        Execution(folder / f"{name}.ipynb", new_notebook(cells=cells, metadata=language))
        for name, cells in notebooks.items()
    ]
    for run in runs:
        nbformat.write(run.notebook, run.path)
    worked, said = build_site(runs, folder / "site", ours=False)
    assert worked, said
    return folder / "site", said


def visit(page, built, name):
    pages.visit(page, built[0] / "book", name)


def test_mathematics_is_typeset_wherever_jupyter_typesets_it(page, built):
    visit(page, built, "formulas")
    pages.typeset_all(page)
    expected = [tex for group in [*PROSE.values(), *(f for _, f in OUTPUTS)] for tex in group]
    assert page.evaluate(FOUND) == expected
    assert not page.locator("mjx-merror").count()
    assert page.locator("mjx-assistive-mml .MathJax_ref").text_content() == "(1)"
    text = page.locator("article").inner_text()
    for kept in ("From $5 to $6, $a$", "$c$", "$d_1$", "costs $5.", "Or $6.", "% and this stays"):
        assert kept in text
    assert page.locator("a[href='https://example.org/$a$b']").count() == 1
    assert page.locator("article hr").count() == 2
    assert not re.search("[\U000f0000-\U000f00ff]", page.content())


def test_a_proof_is_typeset_when_opened_and_its_long_formulas_scroll(page, built):
    visit(page, built, "proof")
    assert not page.locator("article mjx-container").count()
    page.get_by_text("The whole proof").click()
    expect(page.locator(".fw-wide[tabindex='0']")).to_have_count(2)
    for formula in page.locator(".fw-wide").all():
        formula.press("ArrowRight")
        page.wait_for_function("box => box.scrollLeft > 0", arg=formula.element_handle())
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280


def test_a_long_numbered_formula_scrolls_in_its_own_box(page, built):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, built, "tagged")
    assert page.locator(".fw-wide[tabindex='0']").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_attachments_show(page, built):
    visit(page, built, "pasted")
    assert (
        page.eval_on_selector_all("article img", "all => all.map(i => i.naturalWidth)") == [9] * 4
    )


def test_raw_cells_printed_text_scripts_and_anchors(page, built):
    visit(page, built, "plain")
    assert page.locator("article h1").inner_text().startswith("plain")
    assert page.locator("article pre").first.inner_text() == "<b>raw</b> $x$"
    printed, scripted = page.locator(".cell_output").all_inner_texts()
    assert (printed.split(), scripted) == (["a", "3"], "42")
    for name in ("up", "down"):
        target = page.get_by_role("link", name=name, exact=True).get_attribute("href")
        assert page.locator(target).count() == 1


def test_a_link_arrives_at_its_heading_or_anchor(page, built):
    visit(page, built, "headings")
    links = page.get_by_role("link", name="link", exact=True)
    addresses = links.evaluate_all("all => all.map(link => link.href)")
    for address, text in zip(addresses, LINKS.values(), strict=True):
        page.goto(address)
        assert page.locator(":target").inner_text().startswith(text), address


def test_a_cell_ends_its_own_tags(page, built):
    visit(page, built, "unended")
    after = page.locator("article > section > p:visible", has_text="After.")
    assert after.count() == 2 * len(UNENDED)
    assert page.locator("article .mine em").inner_text() == "cell"
    assert page.locator(".bd-article-container > footer").count() == 1


def test_a_framed_page_has_the_files_that_it_needs(page, built):
    visit(page, built, "framed")
    frame = page.frames[1]
    assert frame.url.endswith("map.html?zoom=2")
    assert frame.evaluate("document.images[0].naturalWidth") == 9
    assert "ground.svg" in frame.evaluate("getComputedStyle(document.body).backgroundImage")
    assert not list(built[0].rglob("private.csv"))


def test_a_linked_data_file_is_saved(page, built):
    visit(page, built, "plain")
    with page.expect_download() as download:
        page.get_by_role("link", name="data", exact=True).click()
    assert download.value.path().read_text() == "2"


def test_commands_and_numbers_follow_the_order_of_the_page(page, built):
    pages.visit(page, built[0] / "book", "ordered")
    page.evaluate("scrollTo(0, document.documentElement.scrollHeight)")
    pages.rest(page)
    assert page.locator("article mjx-assistive-mml").all_text_contents() == [
        *("a", "(2)", "a", "(1)x", "", "bcHA2O", "(2)y")
    ]


def test_paper_has_the_definitions_that_a_proof_holds(page, built):
    visit(page, built, "defining")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    text = page.locator("article").inner_text()
    assert "H = a + b" in text
    assert "So " not in text


def test_what_cannot_be_shown_is_named_by_its_cell(page, built):
    warnings = dict(re.findall(r"unshown.ipynb, cell (\d+): WARNING: (.*)", built[1]))
    assert len(built[1].splitlines()) == len(UNSHOWN), built[1]
    for number, (_, advice) in enumerate(UNSHOWN, 1):
        assert advice in warnings[str(number)]
    visit(page, built, "unshown")
    assert page.get_by_text("Run the notebook in Jupyter").count() == 5


def test_the_site_is_fit_to_publish(built):
    assert (built[0] / ".nojekyll").exists()
    offered = nbformat.read(built[0] / "_sources" / "book" / "formulas.ipynb", 4)
    assert [cell.source for cell in offered.cells[: len(PROSE)]] == list(PROSE)
