const maps = new WeakMap();
const LABELS_FROM_ZOOM = 3;
const LETTER_PIXELS = 6.5; // of a town's name
const HALF_CELL_DEGREES = 1.5; // of the coloured layers
const SAME_PLACE_DEGREES = 0.011; // a click is rounded to 0.01°
const RAMPS = {
  ghi: { column: 2, low: 700, high: 2500, colours: ["#0d0887", "#7e03a8", "#cc4778", "#f89540", "#f0f921"] },
  share: { column: 3, low: 20, high: 65, colours: ["#f7fbff", "#9ecae1", "#3182bd", "#08306b"] },
};

function shade(ramp, value) {
  const share = Math.min(Math.max((value - ramp.low) / (ramp.high - ramp.low), 0), 0.999);
  const at = share * (ramp.colours.length - 1);
  const [from, to] = ramp.colours.slice(Math.floor(at));
  const channel = (colour, i) => parseInt(colour.substr(1 + 2 * i, 2), 16);
  const mix = (i) => Math.round(channel(from, i) + (at % 1) * (channel(to, i) - channel(from, i)));
  return `rgb(${[0, 1, 2].map(mix)})`;
}

async function get(name) {
  const answer = await fetch(new URL(`map/${name}`, document.baseURI));
  if (!answer.ok) throw new Error(`The map's ${name} did not load.`);
  return answer;
}

async function loadAssets() {
  await new Promise((go) => (window.requestIdleCallback ?? setTimeout)(go, { timeout: 1500 })); // the answer is drawn first
  const [script, css, outlines] = await Promise.all(["leaflet.js", "leaflet.css", "outlines.json"].map(async (name) => (await get(name)).text()));
  const L = {};
  new Function("exports", "module", "define", script)(L, {}, undefined);
  return { L, css, outlines: JSON.parse(outlines) };
}

// The street map has names of its own, so ours show only while it does not.
function labelTowns(L, map, pick, hasStreets) {
  const labels = L.layerGroup().addTo(map);
  let asked = 0;
  const draw = async () => {
    const turn = ++asked;
    const box = map.getBounds();
    const wanted = map.getZoom() >= LABELS_FROM_ZOOM && !hasStreets();
    const query = `towns?box=${[box.getSouth(), box.getWest(), box.getNorth(), box.getEast()].map((edge) => edge.toFixed(4))}`;
    const towns = wanted ? await get(query).then((answer) => answer.json()).catch(() => []) : [];
    if (turn !== asked) return;
    labels.clearLayers();
    const taken = [];
    for (const town of towns) {
      const point = L.latLng(town.lat, town.lon + 360 * Math.ceil((box.getWest() - town.lon) / 360));
      const at = map.latLngToContainerPoint(point);
      const room = L.bounds([at.x - 14, at.y - 13], [at.x + 22 + LETTER_PIXELS * town.name.length, at.y + 13]);
      if (taken.some((other) => other.intersects(room))) continue;
      taken.push(room);
      const html = Object.assign(document.createElement("span"), { textContent: town.name });
      const icon = L.divIcon({ className: "town", html, iconSize: [6, 6] });
      L.marker(point, { icon, keyboard: false }).on("click", () => pick(point)).addTo(labels);
    }
  };
  map.on("moveend", draw);
  return draw;
}

function create({ L, css, outlines }, root, data, send) {
  root.prepend(Object.assign(document.createElement("style"), { textContent: css }));
  const box = root.querySelector(".map");
  const map = L.map(box, { minZoom: 1, maxZoom: 17, worldCopyJump: true, scrollWheelZoom: false, doubleClickZoom: false });
  map.setView([data.lat, data.lon], 2);
  map.attributionControl.setPrefix("Natural Earth, GeoNames, Leaflet");
  // The outlines lie under the street map, and simply stay in view when its tiles cannot load.
  map.createPane("land").style.zIndex = 150;
  const land = { color: "#8a94a0", weight: 0.7, fillColor: "#f4f1ea", fillOpacity: 1, interactive: false };
  const renderer = L.canvas({ pane: "land" });
  for (const turn of [-360, 0, 360]) {
    L.polygon(outlines.map((ring) => [ring.map(([lat, lon]) => [lat, lon + turn])]), { ...land, renderer, fillRule: "nonzero" }).addTo(map);
  }
  const marker = L.circleMarker([data.lat, data.lon], { radius: 7, color: "#fff", weight: 2, fillColor: "#c2410c", fillOpacity: 1, interactive: false });
  marker.options.renderer = L.svg({ pane: "markerPane" });
  marker.addTo(map);
  const key = L.control({ position: "bottomleft" });
  key.onAdd = () => L.DomUtil.create("div", "key");
  key.addTo(map);
  const pick = (point) => {
    const { lat, lng } = point.wrap();
    marker.setLatLng(point);
    send({ lat: +Math.max(-90, Math.min(90, lat)).toFixed(2), lon: +lng.toFixed(2) });
  };
  let streets = false;
  const drawLabels = labelTowns(L, map, pick, () => streets);
  if (data.tiles) {
    const credit = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
    const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png").addTo(map);
    tiles.once("tileload", () => map.attributionControl.addAttribution(credit));
    tiles.on("tileload tileerror", ({ type }) => {
      if (streets === (type === "tileload")) return;
      streets = !streets;
      drawLabels();
    });
  }
  map.on("click", (event) => pick(event.latlng));
  map.on("keypress", (event) => event.originalEvent.key === "Enter" && event.originalEvent.target === box && pick(map.getCenter()));
  // The wheel scrolls the page until the map has been chosen.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur mouseout", () => map.scrollWheelZoom.disable());
  new ResizeObserver(() => map.invalidateSize()).observe(box);
  return { L, map, marker, key, canvas: L.canvas(), layer: L.layerGroup().addTo(map) };
}

async function drawLayer(view, data) {
  const L = view.L;
  const ramp = RAMPS[data.layer];
  const wanted = view.drawn;
  const colours = ramp && (await (await get("colours")).json());
  if (view.drawn !== wanted) return;
  const add = (bounds, fillColor, fillOpacity) =>
    L.rectangle(bounds, { stroke: false, fillColor, fillOpacity, interactive: false, renderer: view.canvas }).addTo(view.layer);
  view.layer.clearLayers();
  const key = view.key.getContainer();
  const swatch = (tag, background) => Object.assign(document.createElement(tag), { style: `background: ${background}` });
  if (ramp) {
    for (const cell of colours.cells) {
      const [lat, lon] = cell;
      const southWest = [lat - HALF_CELL_DEGREES, lon - HALF_CELL_DEGREES];
      const northEast = [lat + HALF_CELL_DEGREES, lon + HALF_CELL_DEGREES];
      add([southWest, northEast], shade(ramp, cell[ramp.column]), 0.7);
    }
    const [low, high] = [ramp.low, ramp.high].map((value) => Number((value * data.factor).toPrecision(2)).toLocaleString("en"));
    key.replaceChildren(low, swatch("i", `linear-gradient(to right, ${ramp.colours})`), `${high} ${data.unit} (${colours.note})`);
  } else {
    for (const band of data.bands) add([[band.south, -720], [band.north, 720]], band.colour, 0.22);
    key.replaceChildren("Bands", ...data.bands.flatMap((band) => [swatch("b", band.colour), `${band.name} N`]));
  }
}

function update(assets, { data, parentElement, setTriggerValue }) {
  if (!maps.has(parentElement)) {
    parentElement.querySelector(".map").replaceChildren();
    const send = (point) => maps.get(parentElement).send("picked", point);
    maps.set(parentElement, create(assets, parentElement, data, send));
  }
  const view = maps.get(parentElement);
  view.send = setTriggerValue;
  if (view.drawn !== data.layer + data.unit) {
    view.drawn = data.layer + data.unit;
    drawLayer(view, data);
  }
  if (view.shown !== `${data.lat},${data.lon}`) {
    const point = [data.lat, data.lon + 360 * Math.round((view.map.getCenter().lng - data.lon) / 360)];
    // A click has put the marker there already, and the view stays put. A place chosen otherwise is centred.
    if (!view.marker.getLatLng().equals(point, SAME_PLACE_DEGREES)) view.map.panTo(point);
    view.marker.setLatLng(point);
  }
  view.shown = `${data.lat},${data.lon}`;
}

function sayMissing({ parentElement }) {
  delete window.solarcoreMap; // the next click tries again
  parentElement.querySelector(".map").textContent = "The map could not be loaded. Search for a place or type its coordinates instead.";
}

export default function (component) {
  window.solarcoreMap ??= loadAssets();
  window.solarcoreMap.then((assets) => update(assets, component), () => sayMissing(component));
}
