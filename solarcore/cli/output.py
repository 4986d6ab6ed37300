"""Printing results as JSON or as readable text."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from solarcore.analysis.fit_file import load_fit
from solarcore.errors import InputError, quoted
from solarcore.models.catalogue import get_model
from solarcore.models.record import Model

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, np.ndarray | np.generic | pd.Series):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def show(as_json: bool, document: Any, parts: Iterable[str | pd.DataFrame], warnings: Iterable[str] = ()) -> None:
    if as_json:
        click.echo(json.dumps(_plain(document), allow_nan=False))
        return
    for part in parts:
        if isinstance(part, str):
            click.echo(part)
        else:
            click.echo("\n" + part.to_string(index=False, float_format="{:.3f}".format, na_rep="-"))
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def model_named(name: str | None) -> Model | None:
    """A catalogue id, or the path of a saved fit."""
    if name is None:
        return None
    if not name.lower().endswith(".json"):
        return get_model(name)
    try:
        return load_fit(Path(name).read_bytes()).model
    except OSError as fault:
        raise InputError(f"{quoted(name, 120)} cannot be opened: {fault.strerror}. Check the path.") from fault


def write_file(path: Path, content: str | bytes) -> None:
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as fault:
        raise InputError(f"{quoted(path, 120)} cannot be written: {fault.strerror}. Choose another path.") from fault
