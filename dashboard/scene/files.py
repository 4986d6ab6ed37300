"""The scripts that the view loads, by the name under which each is served."""

from importlib.resources import files
from pathlib import Path

FILES = {
    "three.js": Path(str(files("jupyter_threejs_sage"))) / "static" / "r130" / "three.min.js",
    **{path.name: path for path in Path(__file__).parent.glob("*.js")},
}
