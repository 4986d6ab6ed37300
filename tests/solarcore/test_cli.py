import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from solarcore.places import DATA_FOLDER
from tests.support import MADRID_GHI, as_csv, invented, rows_of, run, run_json

GRAZ_FILE = DATA_FOLDER / "graz.csv.gz"
MADRID = ("--lat", 40.4, "--lon", -3.7)
TYPED = ("--ghi", ",".join(map(str, MADRID_GHI)))


def test_models():
    models = {model["id"]: model for model in run_json("models", "--at", 0.5)}
    assert (
        models["erbs"]["k"] == pytest.approx(0.65915)
        and models["erbs"]["scale"] == "hourly"
        and "1982" in models["erbs"]["citation"]
    )
    assert models["brl"]["k"] is models["spencer"]["k"] is None and not models["khalil_a"]["usable"]
    assert {model["scale"] for model in run_json("models", "--scale", "daily")} == {"daily"}


def test_site():
    site = run_json(
        "site", *MADRID, *TYPED, "--model", "page", "--tilt", 0, "--albedo", ",".join(["0.3"] * 12), "--sky", "perez"
    )
    assert site["model"] == "page" and site["monthly"]["poa"] == pytest.approx(MADRID_GHI)
    assert np.sum(site["hourly"]["dhi"], axis=1) / 1000 == pytest.approx(site["monthly"]["dhi"])
    polar = run_json("site", "--lat", 70, "--lon", 25, "--offline")
    assert (
        polar["monthly"]["kt"][11] is None
        and "poa" not in polar["monthly"]
        and "rough" in polar["source"]
        and polar["warnings"]
    )


def test_a_surface_faces_the_equator_unless_told():
    sydney = ("site", "--lat", -33.9, "--lon", 151.2, "--offline", "--tilt", 90)
    assert run_json(*sydney)["monthly"] == run_json(*sydney, "--azimuth", 0)["monthly"]
    assert (
        run_json(*sydney, "--overhang", "1,1.5")["yearly"]["poa"]["value"] < run_json(*sydney)["yearly"]["poa"]["value"]
    )


def test_inspect():
    found = run_json("inspect", GRAZ_FILE)
    table = pd.read_csv(GRAZ_FILE, comment="#")
    assert (found["rows"], found["step_minutes"], found["first_start_utc"]) == (
        len(table),
        60,
        table.iloc[0, 0].replace("Z", ":00Z"),
    )
    assert found["totals_kwh_m2"]["dhi"] == pytest.approx(table.iloc[:, 2].sum() / 1000)


def test_evaluate_runs_on_every_station_at_every_scale(data):
    for row in rows_of(data / "stations" / "stations.csv"):
        for scale in ("hourly", "daily", "monthly", "monthly-hourly"):
            result = run_json(
                "evaluate",
                data / "stations" / f"{row['id']}.csv.gz",
                "--lat",
                row["lat"],
                "--lon",
                row["lon"],
                "--scale",
                scale,
            )
            errors = [model["rrmse"] for model in result["models"]]
            assert result["n"] > 0 and errors == sorted(errors) and errors[0] < 60, (row["id"], scale)
            assert [model["rank"] for model in result["models"]] == list(range(1, len(errors) + 1))


def test_fit_then_use_the_saved_model(tmp_path):
    saved = tmp_path / "own.json"
    fit = run_json("fit", GRAZ_FILE, "--scale", "monthly", "--form", "poly1", "--output", saved)
    assert fit["held_out"]["rrmse"] > fit["held_out"]["fitted_rrmse"] and len(fit["standard_errors"]) == 2
    assert run_json("site", *MADRID, *TYPED, "--model", saved)["model"] == "fit:My fit"
    assert run_json("evaluate", GRAZ_FILE, "--scale", "monthly", "--model", saved)["models"][0][
        "rrmse"
    ] == pytest.approx(fit["held_out"]["fitted_rrmse"])


@pytest.mark.parametrize("minutes", [1, 10, 60])
def test_split_uses_global_alone(tmp_path, minutes):
    record, outputs = invented(3, minutes=minutes), []
    for header in ("time,ghi,dhi", "time,ghi,other"):
        (tmp_path / "in.csv").write_bytes(as_csv(record, 5.5, header=header))
        run_json(
            "split",
            tmp_path / "in.csv",
            "--lat",
            47.05,
            "--lon",
            15.44,
            "--tz",
            "+05:30",
            "--label",
            "start",
            "--output",
            tmp_path / "out.csv",
        )
        outputs.append(pd.read_csv(tmp_path / "out.csv"))
    table = outputs[0]
    assert (
        table.equals(outputs[1])
        and list(table) == ["time_utc", "ghi", "dhi", "dni"]
        and table["time_utc"][0] == "2021-06-01T00:00:00Z"
    )
    assert (table["dhi"] + table["dni"] * record.sun.cos_zenith).tolist() == pytest.approx(
        record.data["ghi"].tolist(), abs=0.02
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("models", "--at", 0.5), "orgill_hollands"),
        (("site", *MADRID, "--offline", "--tilt", 30), "30° slope facing south"),
        (("site", *MADRID, "--sunshine", ",".join(["7"] * 12)), "Ångström"), (("inspect", GRAZ_FILE), "Clock: UTC"),
        (("evaluate", GRAZ_FILE, "--rank-by", "gpi"), "as good as the best"),
        (("evaluate", GRAZ_FILE, "--global", "--scale", "daily"), "hargreaves"),
        (("fit", GRAZ_FILE, "--bins"), "held-out months"),
    ],
)  # fmt: skip
def test_readable_output(arguments, words):
    assert words in run(*arguments).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("site", "--lat", 95, "--lon", 0, "--offline"), "latitude of 95"),
        (("site", *MADRID, "--ghi", ",".join(["9"] * 12)), "extraterrestrial"),
        (("site", "--lat", -40, "--lon", -120, "--offline"), "--ghi"),
        (("site", *MADRID, *TYPED, "--model", "pag"), "Did you mean page"),
        (("site", *MADRID, *TYPED, "--tilt", 30, "--albedo", "x"), "not a list of numbers"),
        (("inspect", "absent.csv"), "cannot be opened"),
        (("inspect", GRAZ_FILE, "--tz", "Mars/Base"), "not a time zone"),
        (("inspect", GRAZ_FILE, "--columns", "ghi=nothing"), "no column"),
        (("evaluate", GRAZ_FILE, "--scale", "minute"), "too far apart"),
        (("fit", GRAZ_FILE, "--form", "spline"), "no form"),
        (("split", GRAZ_FILE, "--output", "absent/out.csv"), "cannot be written"),
    ],
)  # fmt: skip
def test_bad_input_exits_with_two(arguments, words):
    result = run(*arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "") and words in result.stderr


def test_the_library_imports_nothing_heavy_or_visual():
    code = (
        "import sys, solarcore.cli, solarcore.lessons, solarcore.papers; "
        "print({'streamlit', 'plotly', 'pvlib'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()
        == "set()"
    )
