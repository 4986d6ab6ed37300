import re

from playwright.sync_api import expect

from benchmarks.running import wait_until_drawn
from solarcore import load_example, read_measurements
from solarcore.months import MONTHS
from tests.browser.actions import download, enter, press, upload
from tests.support import GRAZ, MADRID_GHI, as_csv, invented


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
    split = read_measurements(download(page, "Download global, diffuse and direct").path(), GRAZ)
    assert list(split.data) == ["ghi", "dhi", "dni"] and 0.35 < split.data["dhi"].sum() / split.data["ghi"].sum() < 0.55


def test_a_question_shows_the_candidates_and_a_clean_reading_folds_away(visit):
    page = visit("measurements")
    graz = load_example("graz").data.iloc[2400:3400]
    table = graz[["dhi"]].assign(**{"Global roof": graz["ghi"], "Global mast": 1.06 * graz["ghi"], "Long wave": 300.0})
    upload(page, "two.csv", b"Latitude: 47.05 Longitude: 15.44 W/m2\n" + table.to_csv().encode())
    expect(page.get_by_text("More than one column could be the global")).to_be_visible()
    expect(page.locator("[class*=st-key-choice] .js-plotly-plot")).to_have_count(4)
    page.locator("[class*='st-key-use_-3'] button").click()
    expect(page.get_by_text("fits best")).to_be_visible()
    expect(page.get_by_text("How we read your file: 1,000 hourly rows")).to_be_visible()
    expect(page.get_by_label("Time zone", exact=True)).to_have_count(0)


def test_pasted_stations_and_the_grid_of_months(visit):
    page = visit("measurements")
    page.get_by_role("button", name="Paste or type a table").click()
    rows = [
        f"{name},40.4,-3.7,{','.join(f'{share * h:.2f}' for h in MADRID_GHI)}"
        for name, share in (("Madrid", 1), ("Hills", 0.9))
    ]
    page.get_by_label("Copy the cells").fill("\n".join([f"Station,Lat,Lon,{','.join(MONTHS)}", *rows]))
    press(page, "button", "Read this table")
    expect(page.get_by_label("Copy the cells")).to_have_count(0)
    page.get_by_role("combobox", name="Station").click()
    press(page, "option", "Madrid")
    expect(page.get_by_text("12 monthly rows of global in kWh/m² a day")).to_be_visible()

    page.get_by_role("button", name="Paste or type a table").click()
    press(page, "button", "Fill with the months now showing")
    grid = page.get_by_test_id("stDataFrame").first
    box = grid.bounding_box()
    page.mouse.dblclick(box["x"] + 0.37 * box["width"], box["y"] + 48)  # January's diffuse
    page.locator(".gdg-input").fill("0.8")
    page.keyboard.press("Enter")
    wait_until_drawn(page)
    press(page, "button", "Read these months")
    expect(page.get_by_text("12 monthly rows of global, diffuse in kWh/m² a day · 40.40° N")).to_be_visible()


def test_the_site_page_asks_for_what_a_short_record_leaves_out(visit):
    page = visit("?source=file&lat=47.05&lon=15.44")
    upload(page, "logger.csv", as_csv(invented(91, "2021-04-01"), suffix="Z", header="time_start,ghi,dhi"))
    page.get_by_role("button", name="Use the Site page's place").click()
    expect(page.get_by_text("From your file: measured in Apr–Jun")).to_be_visible()
    expect(page.get_by_text("How we read your file: 2,184 hourly rows")).to_be_visible()


def test_the_panel_waits_for_the_longitude_and_offers_the_towns(visit):
    page = visit("measurements")
    rows = "".join(f"\n{month},{ghi},{ghi / 3:.2f}" for month, ghi in zip(MONTHS, MADRID_GHI, strict=True))
    upload(page, "thesis.csv", f"Month,H (kWh/m2/day),Hd (kWh/m2/day){rows}".encode())
    enter(page, "Latitude, ° N", "40.4")
    expect(page.get_by_text(re.compile(r"How we read your file.*· 40\.40° N ·"))).to_be_visible()
    expect(page.get_by_label("Longitude, ° E")).to_be_visible()
    expect(page.get_by_text("0.00° E")).to_have_count(0)
    enter(page, "Search for its town", "Madrid, Spain")
    expect(page.get_by_text(re.compile(r"How we read your file.*40\.42° N, 3\.70° W"))).to_be_visible()
