"""Draw the manual's pictures of pages again: `python docs/images/retake.py`. Needs Chromium."""

import io
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

import costshare

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "scenarios"
CROWD = {
    "machines": [{"name": "cheap", "cost": 1}, {"name": "dear", "cost": 8}],
    "users": 8,
    "mechanisms": ["equal"],
    "dynamics": {"start": ["dear"] * 8},
}
CLASS = CROWD | {
    "machines": [machine | {"capacity": 8} for machine in CROWD["machines"]],
    "users": ["ada", "ben", "cleo", "dev", "eli", "fay", "gus", "hana"],
    "mechanisms": ["equal", "enforcer"],
}
# A picture's name, command, scenario, place in the page's menu, and step (None is the last).
PICTURES = [
    ("how-waste", costshare.simulate, CROWD, 0, None),
    ("how-plan", costshare.plan, EXAMPLES / "figure-1b.yaml", 0, 4),
    ("how-rest", costshare.simulate, EXAMPLES / "how-it-works.yaml", 2, None),
    ("how-start", costshare.simulate, EXAMPLES / "how-it-works.yaml", 1, 0),
    ("replay", costshare.simulate, EXAMPLES / "how-it-works.yaml", 1, 1),
    ("how-end", costshare.simulate, EXAMPLES / "how-it-works.yaml", 1, None),
    ("how-overcharge", costshare.simulate, EXAMPLES / "equal-better.yaml", 1, None),
    ("side-by-side", costshare.simulate, CLASS, 0, 4),
    ("worst", costshare.solve, EXAMPLES / "equal-worse.yaml", 0, 0),
]


def keep(name: str, png: bytes) -> None:
    """With a margin, and a palette, which makes it half the size."""
    picture = ImageOps.expand(Image.open(io.BytesIO(png)).convert("RGB"), 20, "white")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(HERE / f"{name}.png", optimize=True)


def photograph(page: Page, folder: Path, episode: int, step: int | None) -> bytes:
    page.goto((folder / "report.html").as_uri())
    if episode:
        page.select_option("#episode", index=episode)
    if step is None:
        page.keyboard.press("End")
    elif step:
        page.fill("#slider", str(step))
    return page.locator(".stage, .waste").first.screenshot()


def main() -> None:
    with sync_playwright() as playwright, TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(
            viewport={"width": 1120, "height": 620},
            device_scale_factor=1.5,
            reduced_motion="reduce",
            has_touch=True,  # leaves out the hints about keys
        )
        for name, command, scenario, episode, step in PICTURES:
            command(scenario, out=Path(scratch, name))
            keep(name, photograph(page, Path(scratch, name), episode, step))


if __name__ == "__main__":
    main()
