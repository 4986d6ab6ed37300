"""The appendix: the equation of each catalogue model that the document names."""

import re
from collections.abc import Sequence

from solarcore.models.record import Maker, Model, Output
from solarcore.models.references import reference_for
from solarcore.models.terms import SYMBOLS
from solarcore.study.manuscript import Heading, Study, Table, one_line
from solarcore.study.tables import TableColumn, table_of


def _uses(equations: str, symbol: str) -> bool:
    if symbol.startswith("["):
        return "]_" in equations
    return re.search(rf"(?<![A-Za-z_]){re.escape(symbol)}(?![A-Za-z_])", equations) is not None


def _symbols(models: Sequence[Model]) -> str:
    equations = " ".join(model.latex for model in models)
    used = [f"${symbol}$: {meaning}" for symbol, meaning in SYMBOLS.items() if _uses(equations, symbol)]
    return f"{'; '.join(used)}." if used else ""


def equations_table(name: str, caption: str, models: Sequence[Model]) -> Table:
    """Each model's equation as it was run, with what its symbols mean."""
    columns = [
        TableColumn("Model", [f"{model.name} ‡" if model.misprints else model.name for model in models]),
        TableColumn("Fitted at", [model.fitted_at.name for model in models]),
        TableColumn("Equation", [f"${one_line(model.latex)}$" for model in models]),
    ]
    notes = [_symbols(models)]
    if any("p/p_0" in model.latex for model in models):
        notes.append("$p/p_0$ is the air pressure over that at sea level.")
    if any(model.output is Output.GHI for model in models):
        notes.append("An equation for $H$ itself gives kWh/m²/day.")
    if any(model.misprints for model in models):
        notes.append("‡ Corrects a misprint in one of its sources; solarcore's manual gives the reason.")
    return table_of(name, caption, columns, " ".join(filter(None, notes)))


def add_appendix(study: Study, printed: Sequence[Model], scored: Sequence[Model] = ()) -> None:
    """List and cite the `printed` models. Any others that were `scored` go to the workbook."""
    printed = list(dict.fromkeys(printed))
    others = [model for model in dict.fromkeys(scored) if model not in printed and not model.private]
    study.cited |= {reference_for(model.source) for model in printed if model.maker is Maker.PAPER}
    if others:
        study.extra_tables.append(equations_table("Other models", "The catalogue's other models in the study.", others))
    if not printed:
        return
    text = (
        f"{study.next_table} gives the equations. Most published coefficients were taken from reviews and public "
        "programs, not from the original papers."
    )
    if any(model.maker is Maker.SOLARCORE for model in printed):
        text += (
            " The models named after solarcore were fitted for that program on ground stations, and are unpublished."
        )
    table = equations_table(
        "Published models", "The catalogue's models named in this study, as they were run.", printed
    )
    study.add(Heading("Appendix: the models from the catalogue"), text, table)
