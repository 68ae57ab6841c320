"""The page in real Chromium, opened from disk."""

import json
import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from costshare.report import load_run

SEATS = """machines => machines.flatMap(machine => [...machine.querySelectorAll('.seat')].map(
    seat => [seat.dataset.user, [machine.dataset.machine, seat.dataset.share]]))"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        installed = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        path = next(filter(None, installed), playwright.chromium.executable_path)
        if not Path(path).exists():
            stop = pytest.fail if os.environ.get("COSTSHARE_REQUIRE_BROWSER") else pytest.skip
            stop("no Chromium: put it on PATH, or run `playwright install chromium`")
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Opens a folder's page, and fails the test on any console error or request."""
    page, trouble = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda r: r.url.endswith("/report.html") or trouble.append(r.url))

    def visit(folder, width=1100):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto((folder / "report.html").as_uri())
        return page

    yield visit
    page.close()
    assert trouble == []


@pytest.mark.parametrize(("name", "episode"), [("names", 0), ("cycle", 1), ("days", 0)])
def test_the_seats_follow_moves_csv(open_page, saved, name, episode):
    folder = saved(name)
    result = json.loads((folder / "result.json").read_text())
    mechanism = result["results"][0]["mechanism"]
    attempt = json.loads((folder / mechanism / "attempts.json").read_text())["attempts"][0]
    starts = zip(result["users"], attempt["start"], strict=True)
    seats = {user: result["machines"][j] for user, j in starts if j is not None}
    moves = load_run(folder).moves.query("attempt == 0").to_dict("records")
    page = open_page(folder)
    if episode:
        page.select_option("#episode", index=episode)
    assert moves
    for move in moves:
        page.fill("#slider", str(move["move"]))
        shown = dict(page.eval_on_selector_all(".machine", SEATS))
        if move["event"] == "leave":
            del seats[move["user"]]
        else:
            seats[move["user"]] = move["to"]
            assert shown[move["user"]][1] == move["exact_after"]
        assert {user: machine for user, (machine, _) in shown.items()} == seats
        assert page.inner_text("#explanation").startswith(move["user"])
    page.click(".machine")
    assert page.inner_text("#machine-detail").startswith(result["machines"][0])
    assert page.locator("img, header b, .facts b").count() == 0


def test_keys_play_and_graphs_drive_the_replay(open_page, saved):
    page = open_page(saved("trap"))
    assert "trapped" in page.inner_text("h1")
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    assert page.inner_text("#position").startswith("move 2 of")
    page.click("#visited .node >> nth=1")
    assert page.input_value("#slider") == "1"
    page.click("#responses", position={"x": 10, "y": 30})
    assert "Nobody can pay less" in page.inner_text("#profile-detail")
    page.click("#play")
    expect(page.locator("#slider")).not_to_have_value("1")


def test_every_kind_of_page_fits_a_phone_and_labels_its_axes(open_page, saved, comparison, sweep):
    for folder in (saved("large"), comparison, sweep):
        page = open_page(folder, width=360)
        charts = page.locator(".chart").count()
        expect(page.locator(".xtitle")).to_have_count(charts)
        expect(page.locator(".ytitle")).to_have_count(0 if folder == comparison else charts)
        assert charts and page.evaluate("document.documentElement.scrollWidth") <= 360
