import pandas as pd
import pytest

from solarcore.places import DATA_FOLDER
from tests.support import MADRID_GHI, as_csv, invented, rows_of, run_json

GRAZ_FILE = DATA_FOLDER / "graz.csv.gz"
MADRID = ("--lat", 40.4, "--lon", -3.7)
TYPED = ("--ghi", ",".join(map(str, MADRID_GHI)))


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
    record = invented(3, minutes=minutes)
    outputs = []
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


def test_split_can_keep_measured_diffuse_and_tune_the_model_for_the_rest(tmp_path):
    record = invented(40)
    record.data.iloc[21 * 24 :, 1] = float("nan")
    (tmp_path / "in.csv").write_bytes(as_csv(record, suffix="Z"))
    command = ("split", tmp_path / "in.csv", "--lat", 47.05, "--lon", 15.44, "--label", "start", "--model", "erbs")
    result = run_json(*command, "--tune", "--output", tmp_path / "out.csv")
    assert result["tuning"]["helps"] and result["tuning"]["days"] == 21 and result["model"] == "tuned:erbs"
    assert result["provenance"]["dhi"]["origin"] == "measured"
    assert pd.read_csv(tmp_path / "out.csv")["dhi"][11] == record.data["dhi"].iloc[11]


def test_evaluate_gives_errors_in_the_unit_asked_for():
    command = ("evaluate", DATA_FOLDER / "hyderabad.csv", "--model", "page")
    usual = run_json(*command)
    in_mj = run_json(*command, "--show-unit", "MJ/m2")
    assert (usual["unit"], in_mj["unit"]) == ("kWh/m²/day", "MJ/m²/day")
    assert [in_mj["models"][0][name] / usual["models"][0][name] for name in ("rmse", "mbe", "rrmse")] == pytest.approx(
        [3.6, 3.6, 1]
    )
