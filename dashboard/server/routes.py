"""What we serve beside Streamlit: its start page with our script in it, and the files of the map and the 3D view."""

from functools import cache
from pathlib import Path

import streamlit
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from xstatic.pkg import leaflet

from dashboard import pages

_STATIC = Path(streamlit.__file__).parent / "static"
_MAP_FILES = {
    "leaflet.js": Path(leaflet.BASE_DIR) / "leaflet.js",
    "leaflet.css": Path(leaflet.BASE_DIR) / "leaflet.css",
    "outlines.json": Path(__file__).parents[1] / "map" / "outlines.json",
}
_ASK_AGAIN = {"Cache-Control": "no-cache"}


@cache
def _start_page() -> str:
    script = Path(__file__).with_name("tab.js").read_text(encoding="utf-8")
    # Streamlit would fetch Plotly only once the first chart had arrived. This way it loads while Python works.
    plotly = "".join(
        f'<script type="module">import("./static/js/{path.name}")</script>'
        for path in (_STATIC / "static" / "js").glob("PlotlyChart.*.js")
    )
    page = (_STATIC / "index.html").read_text(encoding="utf-8")
    page = page.replace("<title>Streamlit</title>", "<title>solarcore</title>")
    return page.replace("</head>", f"<script>{script}</script>{plotly}</head>")


async def _start(_: Request) -> Response:
    return HTMLResponse(_start_page(), headers=_ASK_AGAIN)


async def _map_file(request: Request) -> Response:
    path = _MAP_FILES.get(request.path_params["name"])
    return FileResponse(path, headers=_ASK_AGAIN) if path else Response(status_code=404)


def _scene_file(request: Request) -> Response:
    from dashboard.scene.files import FILES

    path = FILES.get(request.path_params["name"])
    # Stated, because Windows may have another type on record, and a browser then refuses the module.
    return FileResponse(path, headers=_ASK_AGAIN, media_type="text/javascript") if path else Response(status_code=404)


def _colours(_: Request) -> Response:
    from dashboard.map.layers import colours

    return Response(colours(), media_type="application/json", headers=_ASK_AGAIN)


def _towns(request: Request) -> Response:
    from dashboard.map.layers import town_labels

    try:
        south, west, north, east = map(float, request.query_params.get("box", "").split(","))
    except ValueError:
        return Response(status_code=400)
    return JSONResponse(town_labels(south, west, north, east))


ROUTES = [
    *(Route(f"/{path}", _start) for path in ["", *(page.path for page in pages.PAGES), *pages.FORWARDED]),
    Route("/map/colours", _colours),
    Route("/map/towns", _towns),
    Route("/map/{name}", _map_file),
    Route("/scene/{name}", _scene_file),
]
