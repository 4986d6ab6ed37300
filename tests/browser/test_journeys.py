"""The main jobs, in Chromium."""

import json
import re
import threading
from urllib.parse import parse_qsl, urlparse

import pandas as pd
from playwright.sync_api import expect

from benchmarks.running import dashboard, wait_until_drawn
from solarcore import load_example
from tests.support import as_csv, replay


def link_of(page):
    return dict(parse_qsl(urlparse(page.url).query))


def press(page, role, name):
    page.get_by_role(role, name=name, exact=True).first.click()
    wait_until_drawn(page)


def unfold(page, label):
    page.get_by_text(label).click()
    # While it is still opening, reaching for a box inside scrolls it, which shuts that box's list.
    page.wait_for_function("[...document.querySelectorAll('details')].every(part => !part.getAnimations().length)")
    wait_until_drawn(page)


def pick(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    page.keyboard.press("Escape")
    wait_until_drawn(page)


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    wait_until_drawn(page)


def upload(page, name, content):
    page.locator("input[type=file]").first.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).first.click()
    return started.value


def headline(page):
    return page.locator(".st-key-headline [data-testid=stMetricValue]").all_inner_texts()


def legend(page):
    return page.locator(".legendtext").all_text_contents()


def test_the_main_job(visit, data):
    page = visit()
    madrid = headline(page)
    page.locator(".map").click(position={"x": 350, "y": 240})
    expect(page).not_to_have_url(re.compile("lat=40.42"))
    wait_until_drawn(page)
    sahara = headline(page)
    assert (
        15 < float(link_of(page)["lat"]) < 25
        and int(sahara[0].replace(",", "")) > int(madrid[0].replace(",", "")) + 300
    )

    unfold(page, "Data source and model")
    pick(page, "Latitude band", "50–58°")
    expect(page.get_by_text("The 50–58° latitude-band model gives")).to_contain_text("outside it")
    pick(page, "Diffuse model", "Iqbal 1979")
    assert headline(page)[2] != sahara[2] and link_of(page).items() >= {"band": "50-58", "model": "iqbal"}.items()
    assert headline(visit("?" + urlparse(page.url).query)) == headline(page)

    press(page, "link", "Models")
    pick(page, "Models", "Hawlader")
    press(page, "button", "13–20° N")
    assert {"Hawlader 1984", "Berrizbeitia et al. 2020, 13–20° N"} <= set(legend(page))

    press(page, "link", "Measurements")
    upload(page, "bracknell.csv", (data / "uploads" / "midas-open_bracknell_1991.csv").read_bytes())
    expect(page.get_by_text("MIDAS Open, 8,760 rows")).to_be_visible()
    press(page, "link", "Glossary")
    press(page, "link", "Measurements")
    expect(page.get_by_text("MIDAS Open, 8,760 rows")).to_be_visible()
    table = pd.read_csv(download(page, "Download this table").path())
    assert (
        len(table) > 35 and table["Typical error, %"].is_monotonic_increasing and 15 < table["Typical error, %"][0] < 25
    )
    expect(page.get_by_test_id("glide-cell-1-0")).to_have_text(table["Model"][0])
    expect(visit("measurements").locator("body")).not_to_contain_text("bracknell")


def test_the_map_keeps_its_view_wraps_and_takes_the_keyboard(visit):
    page = visit("?lat=20&lon=175")
    page.get_by_role("button", name="Zoom in").click()
    page.wait_for_timeout(600)
    clicks = []
    for x in (560, 600):
        before = page.url
        page.locator(".map").click(position={"x": x, "y": 100})
        expect(page).not_to_have_url(before)
        wait_until_drawn(page)
        clicks.append(float(link_of(page)["lon"]))
    assert -180 < clicks[0] < -120 and abs(clicks[1] - clicks[0] - 40 * 360 / 2048) < 0.1
    page.locator(".map").press("Enter")
    expect(page).to_have_url(re.compile(r"lon=17[45]"))


def test_search_and_a_mangled_link(visit):
    page = visit("?lat=abc&lon=5&units=mj&tilt=999")
    expect(page.get_by_text("Part of this link could not be read (lat, tilt)")).to_be_visible()
    expect(page.get_by_role("heading", name="Madrid")).to_be_visible()
    enter(page, "Search for a city", "nairobi")
    expect(page.get_by_role("heading", name="Nairobi, Kenya")).to_be_visible()
    assert link_of(page)["units"] == "mj"


def test_a_slow_service_never_holds_up_the_page(visit, data):
    release = threading.Event()
    body = (data / "services" / "power_climatology_RE_blackforest_ghi_dhi.json").read_bytes()
    with (
        replay((200, body, release)) as (url, _),
        dashboard(SOLARCORE_OFFLINE="0", SOLARCORE_POWER_URL=url, SOLARCORE_PVGIS_URL=url) as online,
    ):
        page = visit("?lat=48.07&lon=7.92", at=online)
        expect(page.get_by_text("has not answered yet")).to_be_visible()
        release.set()
        expect(page.get_by_text("Source: NASA POWER 2001–2020")).to_be_visible()
        expect(page.locator(".legendtext", has_text="the source's own")).to_be_visible()
        assert headline(page)[0] == "1,210"


def test_surface_comparison_and_report(visit, tmp_path):
    page = visit("?tab=surface")
    south = (
        page.get_by_test_id("stMetric")
        .filter(has_text="On the south facade")
        .get_by_test_id("stMetricValue")
        .inner_text()
    )
    page.locator(".st-key-w_side").get_by_text("North", exact=True).click()
    north = (
        page.get_by_test_id("stMetric")
        .filter(has_text="On the north facade")
        .get_by_test_id("stMetricValue")
        .inner_text()
    )
    assert int(north.replace(",", "")) < int(south.replace(",", "")) / 2
    press(page, "tab", "Compare sites")
    enter(page, "Add a city", "Oslo")
    expect(page.get_by_test_id("stTable")).to_contain_text("Oslo, Norway")
    download(page, "Download the report").save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(6)
    for words in ("Madrid, Spain", "Oslo, Norway", "north facade", "rough estimate", "Method and sources"):
        expect(page.locator("body")).to_contain_text(words, use_inner_text=True)
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 4


def test_a_chart_saves_as_svg(visit):
    page = visit("?image=svg")
    page.locator(".js-plotly-plot").first.hover()
    with page.expect_download() as started:
        page.locator(".modebar-btn[data-title*='Download']").first.click()
    assert started.value.suggested_filename.startswith("madrid") and started.value.path().read_text(
        encoding="utf-8"
    ).startswith("<svg")


def test_correcting_a_wrong_guess_changes_the_results(visit):
    page = visit("measurements")
    upload(page, "*my* <b>roof.csv", as_csv(load_example("graz"), 2, header="time (UTC),ghi,dhi"))
    expect(page.get_by_text("does not say where it was measured. Give")).to_be_visible()
    enter(page, "Latitude, ° N", "47.05")
    enter(page, "Longitude, ° E", "15.44")
    expect(page.get_by_text("UTC+02:00 would fit").first).to_be_visible()
    expect(page.get_by_text("*my* <b>roof.csv: table")).to_be_visible()
    verdict = page.get_by_text("fits best, with a typical error")
    wrong = verdict.inner_text()
    enter(page, "Time zone", "+02:00")
    expect(verdict).not_to_have_text(wrong)
    expect(page.get_by_text("would fit")).to_have_count(0)
    errors = [float(re.search(r"([\d.]+)%", text)[1]) for text in (wrong, verdict.inner_text())]
    assert errors[1] < 30 < errors[0]


def test_bad_files_and_a_file_without_diffuse(visit):
    page = visit("measurements")
    for name, content, words in (
        ("empty.csv", b"", "is empty"),
        ("photo.png", b"\x89PNG\r\n\x1a\n0000", "is a picture"),
    ):
        upload(page, name, content)
        expect(page.get_by_test_id("stAlert").filter(has_text=words)).to_be_visible()
    upload(
        page, "global.csv", b"Latitude: 47.05 Longitude: 15.44\n" + load_example("graz").data["ghi"].to_csv().encode()
    )
    table = pd.read_csv(download(page, "Download global, diffuse and direct").path())
    assert list(table) == ["time_utc", "ghi", "dhi", "dni"] and 0.35 < table["dhi"].sum() / table["ghi"].sum() < 0.55


def test_fit_save_and_reopen(visit):
    page = visit("measurements?view=fit&scale=monthly&form=poly1")
    enter(page, "Name", "Graz line")
    press(page, "button", "Keep this fit")
    saved = download(page, "Save this fit").path().read_bytes()
    assert json.loads(saved)["version"] == 1
    press(page, "tab", "Curves and ranking")
    assert "Graz line" in legend(page) and "Graz line (held out)" in set(
        pd.read_csv(download(page, "Download this table").path())["Model"]
    )

    other = visit("measurements?view=fit")
    other.locator(".st-key-saved_fit input").set_input_files(
        {"name": "fit.json", "mimeType": "application/json", "buffer": saved}
    )
    expect(other.get_by_text("Graz line", exact=True)).to_be_visible()
    press(other, "link", "Site")
    expect(other.locator(".map")).to_be_visible()
    unfold(other, "Data source and model")
    pick(other, "Diffuse model", "Graz line")
    expect(other.get_by_text("Diffuse model: Graz line")).to_be_visible()


def test_a_band_from_an_uploaded_station(visit, data):
    page = visit("bands")
    upload(page, "bracknell.csv", (data / "uploads" / "midas-open_bracknell_1991.csv").read_bytes())
    expect(page.locator(".legendtext", has_text="Your band 50–58°")).to_be_visible()
