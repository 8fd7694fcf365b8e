"""The playground in Chromium. One page serves all the tests, so each sets both texts."""

import pytest
from support.playground import BACKTRACKING, playing

SUMS = '%skip /\\s+/\ne : e "+" e\n  | N ;\nN = /\\d+|😀/ ;\n'


@pytest.fixture(scope="module")
def grammar_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("play") / "sums.lrg"
    path.write_text(SUMS, "utf-8")
    return path


@pytest.fixture(scope="module")
def server(grammar_file):
    with playing(grammar_file, "--timeout", 600) as server:
        yield server


@pytest.fixture(scope="module")
def expect(browser):
    from playwright.sync_api import expect

    return lambda locator: _Patient(expect(locator))


class _Patient:
    def __init__(self, assertions):
        self._assertions = assertions

    def __getattr__(self, name):
        return lambda *values: getattr(self._assertions, name)(*values, timeout=20_000)


@pytest.fixture(scope="module")
def shared_page(browser, server):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page = context.new_page()
    page.problems = problems = []
    own = (f"http://{server.host}/", "data:", "blob:")
    page.on("request", lambda sent: sent.url.startswith(own) or problems.append(sent.url))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.goto(server.address)
    yield page
    context.close()


@pytest.fixture
def play(shared_page):
    def start(text, view="tree", grammar=SUMS):
        shared_page.fill("#input textarea", text)
        shared_page.fill("#grammar textarea", grammar)
        shared_page.dispatch_event(f"#tab-{view}", "click")
        return shared_page

    yield start
    assert shared_page.problems == []


def test_an_edit_changes_the_tree_whose_nodes_lead_to_their_words_and_rule(play, expect):
    page = play("😀")
    page.type("#input textarea", " ")
    page.press("#input textarea", "End")
    page.keyboard.type("+ 23")
    expect(page.locator("#input-summary")).to_have_text("Accepted by glr: 3 tokens, 1 tree")
    page.wait_for_selector('#view[aria-busy="false"]')
    page.hover('#picture [data-start="2"][data-rule]')
    expect(page.locator("#input .pointed")).to_have_text("23")
    expect(page.locator("#grammar .pointed")).to_have_text("N")


def test_an_error_is_shown_on_its_line(play, expect):
    page = play("1", grammar=SUMS.replace("| N", "| M"))
    expect(page.locator("#grammar .editor-lines > :nth-child(3) .faulty")).to_have_text("M")
    expect(page.locator("#grammar-problems")).to_contain_text("3:5")
    play("1 +\n+ <b>")
    expect(page.locator("#input .editor-lines > :nth-child(2) .faulty")).to_have_text("+")
    expect(page.locator("#grammar-problems li")).to_have_count(0)


def test_no_message_covers_the_placeholder_of_an_empty_editor(play, expect):
    def message(text):
        page = play(text)
        expect(page.locator("#input-problems")).to_contain_text(f"1:{len(text) + 1}")
        row = page.locator("#input [data-message]")
        return row.evaluate("row => getComputedStyle(row, '::after').content")

    assert "end of input" in message("1 +")
    assert message("") == "none"


def test_a_fix_is_applied_undone_and_not_saved(play, expect, grammar_file):
    page = play("1 + 2 + 3", "conflicts")
    expect(page.locator("#conflict-count")).to_have_text("1")
    page.get_by_role("button", name="Apply 1a").click()
    expect(page.locator("#input-summary")).to_have_text("Accepted by lr: 5 tokens, 1 tree")
    assert '"+"\n' in page.input_value("#grammar textarea")
    assert grammar_file.read_text("utf-8") == SUMS
    page.keyboard.press("ControlOrMeta+z")
    expect(page.locator("#grammar textarea")).to_have_value(SUMS)
    expect(page.locator("#input-summary")).to_have_text("Accepted by glr: 5 tokens, 2 trees")


def test_a_step_is_taken_in_the_sandboxed_frame(play, expect):
    page = play("1 + 2", "steps")
    frame = page.frame_locator("#frames iframe:only-child[sandbox=allow-scripts]")
    frame.locator("#next").click()
    expect(frame.locator("#counter")).to_contain_text("1 /")


def test_a_run_is_cancelled_by_the_button_and_by_an_edit(play, expect):
    page = play(BACKTRACKING[1], grammar=BACKTRACKING[0])
    page.click("#stop")
    expect(page.locator("#notice")).to_contain_text("Stopped.")
    page.get_by_role("button", name="Run again").click()
    expect(page.locator("#busy")).to_be_visible()
    page.fill("#input textarea", "aab")
    expect(page.locator("#input-summary")).to_have_text("Accepted by lr: 1 token, 1 tree")


def test_saving_asks_before_it_overwrites_a_change_on_disk(play, expect, grammar_file):
    page = play("1", grammar=SUMS + "# mine\n")
    grammar_file.write_text("# theirs\n")
    page.click("#grammar-save")
    expect(page.locator("#question")).to_contain_text("has changed on disk")
    assert grammar_file.read_text() == "# theirs\n"
    page.get_by_role("button", name="Overwrite").click()
    expect(page.locator("#grammar-save")).to_be_disabled()
    assert grammar_file.read_text("utf-8") == SUMS + "# mine\n"
    grammar_file.write_text(SUMS, "utf-8")


def test_the_address_without_its_token_gives_no_page(browser, server):
    with browser.new_context() as context:
        page = context.new_page()
        assert page.goto(f"http://{server.host}/").status == 403
        assert "the token is missing" in page.content()
