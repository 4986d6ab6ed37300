"""Retake the pictures of the README and the guide: `python -m scripts.take_screenshots`."""

from pathlib import Path

from benchmarks.running import chromium, dashboard, new_page, wait_until_drawn

ASSETS = Path(__file__).parents[1] / "assets"
# Link, and the top and bottom of the part to keep.
VIEWS = {
    "site": ("", 0, 1120),
    "orientation": ("?tab=orientation", 660, 1320),
    "models": ("models?scale=monthly-hourly", 0, 1000),
    "measurements": ("measurements", 440, 1500),
}


def main() -> None:
    with dashboard() as server, chromium() as browser:
        for name, (link, top, bottom) in VIEWS.items():
            page = new_page(browser, height=bottom)
            page.goto(f"{server.url}/{link}")
            wait_until_drawn(page)
            page.screenshot(path=ASSETS / f"{name}.png", clip={"x": 0, "y": top, "width": 1366, "height": bottom - top})


if __name__ == "__main__":
    main()
