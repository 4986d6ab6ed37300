// The building, its surroundings and their shadows in WebGL. Nothing is drawn until it is asked for.

import { along, clamp } from "./camera.js";

const SHADOW_PIXELS = 2048;
const SHADOW_STEP = 1.5; // the shadows are cast afresh only when the zoom has changed by this factor
const LIFT_IN_PIXELS = 1.8; // of the shadow map: enough that a face does not shade itself
const PLAIN = { wall: "#ffffff", glass: "#8fb4cf", panel: "#1d3461", lit: "#12e0c4" }; // no figure has the last colour
const AROUND = ["#e2e3e5", "#a4bf9b", "#d3d6d0"]; // buildings, trees and terrain
const TERRAIN = 2;
// Around figures the light is soft, so that they stand out. On the plain model it is hard, so that shadows do.
const SOFT = { sky: "#eceef3", ground: "#d0d4db", sun: 0.2 };
const HARD = { sky: "#a9b4cb", ground: "#8791a6", sun: 0.75 };
const GHOST_OPACITY = 0.12;
const SIGHT_LINES = [0, 0.45, 0.9]; // shares of the way from the building's middle to its extremes, to keep in sight

function unpack(text, Type) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return new Type(bytes.buffer);
}

// Null where there is no WebGL.
export async function openSolid(canvas) {
  const options = { antialias: true, alpha: true, preserveDrawingBuffer: true };
  const context = canvas.getContext("webgl2", options) ?? canvas.getContext("webgl", options);
  if (!context) return null;
  await new Promise((onload, onerror) => {
    const src = new URL("three.js", import.meta.url);
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return new Solid(canvas, context);
}

function geometryOf(positions) {
  return new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(positions, 3));
}

// Faces are set back a little, so that the lines along their edges show.
function faceMaterial(Material, options) {
  const setBack = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
  return new Material({ side: THREE.DoubleSide, ...setBack, ...options });
}

const lineMaterial = (color, opacity) => new THREE.LineBasicMaterial({ color, opacity, transparent: true, depthWrite: false });

// The corners of the things, each of `corners` corners, that are wanted.
function cornersWhere(count, corners, wanted) {
  const found = [];
  for (let thing = 0; thing < count; thing++) {
    if (!wanted(thing)) continue;
    for (let corner = 0; corner < corners; corner++) found.push(corners * thing + corner);
  }
  return found;
}

class Solid {
  constructor(canvas, context) {
    this.renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
    Object.assign(this.renderer.shadowMap, { enabled: true, autoUpdate: false });
    this.eye = new THREE.OrthographicCamera();
    this.scene = new THREE.Scene();
    this.sun = new THREE.DirectionalLight("#ffe2a0");
    this.sun.castShadow = true;
    this.sun.shadow.mapSize.set(SHADOW_PIXELS, SHADOW_PIXELS);
    this.sky = new THREE.HemisphereLight();
    this.sky.position.set(0.3, 0.1, 1); // askew, so that walls in shade still differ
    this.scene.add(this.sun, this.sun.target, this.sky);

    const { Mesh, LineSegments, MeshBasicMaterial, MeshLambertMaterial, ShadowMaterial } = THREE;
    const add = (Kind, material, options = {}) => {
      const made = Object.assign(new Kind(geometryOf(new Float32Array()), material), options);
      made.frustumCulled = false;
      this.scene.add(made);
      return made;
    };
    const shading = { castShadow: true, receiveShadow: true };
    const lambert = (options) => faceMaterial(MeshLambertMaterial, { vertexColors: true, ...options });
    const veil = { transparent: true, depthWrite: false };
    const glow = (options) => new MeshBasicMaterial({ color: PLAIN.lit, side: THREE.DoubleSide, ...veil, ...options });
    // Colours that stand for figures must not be shaded as well. Nor may a ghost veil them, so they are drawn after
    // the ghosts, and three.js draws only what is transparent so late.
    const late = { vertexColors: true, transparent: true };
    this.materials = { figures: faceMaterial(MeshBasicMaterial, late), plain: lambert(late) };
    this.building = add(Mesh, this.materials.plain, { ...shading, renderOrder: 1 });
    this.edges = add(LineSegments, lineMaterial("#1f2430", 0.8), { renderOrder: 3 });
    this.around = add(Mesh, lambert(), shading);
    this.aroundEdges = add(LineSegments, lineMaterial("#5c6470", 0.5));
    this.ghosts = add(Mesh, lambert(veil), { castShadow: true });
    this.ghostEdges = add(LineSegments, lineMaterial("#5c6470", 0.3));
    this.terrain = add(Mesh, lambert({ transparent: true, opacity: 0.7 }), { ...shading, renderOrder: -1 });
    this.panels = add(Mesh, faceMaterial(MeshBasicMaterial, { color: PLAIN.panel, transparent: true }), { renderOrder: 2 });
    this.panelEdges = add(LineSegments, lineMaterial("#c9d6ee", 0.9), { renderOrder: 3 });
    this.lit = add(Mesh, glow({ opacity: 0.7 }), { renderOrder: 2 });
    this.litBehind = add(Mesh, glow({ opacity: 0.22, depthTest: false }), { renderOrder: 2 });
    const shade = new ShadowMaterial({ color: "#0c1630", opacity: 0.27, depthWrite: false });
    this.ground = add(Mesh, shade, { receiveShadow: true, renderOrder: -2 });
  }

  #replace(object, geometry) {
    object.geometry.dispose();
    object.geometry = geometry;
  }

  setShapes(shapes) {
    this.shapes = shapes;
    this.owners = unpack(shapes.owners, Uint32Array);
    const geometry = geometryOf(unpack(shapes.nodes, Float32Array));
    const cells = unpack(shapes.cells, Uint32Array);
    geometry.setIndex(new THREE.BufferAttribute(cells, 1)).computeVertexNormals();
    const palette = (shapes.ramp ?? [PLAIN.wall, PLAIN.glass]).map((colour) => new THREE.Color(colour));
    const colours = new Float32Array(geometry.attributes.position.array.length);
    unpack(shapes.tints, Uint8Array).forEach((tint, node) => palette[tint].toArray(colours, 3 * node));
    geometry.setAttribute("color", new THREE.BufferAttribute(colours, 3));
    this.#replace(this.building, geometry);
    this.building.material = shapes.ramp ? this.materials.figures : this.materials.plain;
    this.light = shapes.ramp ? SOFT : HARD;
    this.sky.color.set(this.light.sky);
    this.sky.groundColor.set(this.light.ground);
    this.#replace(this.edges, geometryOf(unpack(shapes.edges, Float32Array)));
    this.#replace(this.ground, new THREE.PlaneGeometry(20 * shapes.extent, 20 * shapes.extent));
    this.surroundings = null;
    this.marks = null;
  }

  setMarks({ lit, panels, panelEdges }) {
    if (this.marks === `${lit} ${panels}`) return;
    this.marks = `${lit} ${panels}`;
    this.drawn = null;
    for (const [object, text] of [[this.lit, lit], [this.litBehind, lit], [this.panels, panels], [this.panelEdges, panelEdges]]) {
      this.#replace(object, geometryOf(unpack(text, Float32Array)));
    }
  }

  #setSurroundings(surroundings) {
    this.surroundings = surroundings;
    this.kinds = unpack(surroundings.kinds, Uint8Array);
    this.blocks = unpack(surroundings.blocks, Uint32Array);
    this.edgeBlocks = unpack(surroundings.edgeBlocks, Uint32Array);
    const whole = geometryOf(unpack(surroundings.triangles, Float32Array));
    whole.computeVertexNormals();
    const corners = whole.attributes.position;
    const palette = AROUND.map((colour) => new THREE.Color(colour));
    const colours = new Float32Array(corners.array.length);
    const point = new THREE.Vector3();
    this.boxes = [];
    for (let corner = 0; corner < corners.count; corner++) {
      const triangle = Math.floor(corner / 3);
      palette[this.kinds[triangle]].toArray(colours, 3 * corner);
      (this.boxes[this.blocks[triangle]] ??= new THREE.Box3()).expandByPoint(point.fromBufferAttribute(corners, corner));
    }
    whole.setAttribute("color", new THREE.BufferAttribute(colours, 3));
    for (const mesh of [this.around, this.ghosts, this.terrain]) this.#replace(mesh, whole.clone());
    const edges = unpack(surroundings.edges, Float32Array);
    for (const lines of [this.aroundEdges, this.ghostEdges]) this.#replace(lines, geometryOf(edges));
    this.terrain.geometry.setIndex(cornersWhere(this.kinds.length, 3, (triangle) => this.kinds[triangle] === TERRAIN));
    this.ghosted = null;
    this.cast = null;
  }

  // Whatever stands between the eye and the building fades. It still casts its shadow.
  #fade(camera) {
    const { low, high, hull } = this.shapes;
    const toEye = new THREE.Vector3(...camera.toEye);
    const middle = new THREE.Vector3(...along(low, high, 1)).divideScalar(2);
    const rays = hull.flatMap((point) =>
      SIGHT_LINES.map((share) => new THREE.Ray(middle.clone().lerp(new THREE.Vector3(...point), share), toEye)),
    );
    const hides = this.boxes.map((box) => rays.some((ray) => ray.intersectsBox(box)));
    const isElevation = camera.elevation === 0;
    this.ghosts.material.opacity = isElevation ? 0 : GHOST_OPACITY;
    this.ghostEdges.visible = !isElevation;
    if (this.ghosted === hides.join()) return;
    this.ghosted = hides.join();
    for (const [mesh, lines, wanted] of [[this.around, this.aroundEdges, false], [this.ghosts, this.ghostEdges, true]]) {
      const isFace = (triangle) => this.kinds[triangle] !== TERRAIN && hides[this.blocks[triangle]] === wanted;
      mesh.geometry.setIndex(cornersWhere(this.kinds.length, 3, isFace));
      lines.geometry.setIndex(cornersWhere(this.edgeBlocks.length, 2, (edge) => hides[this.edgeBlocks[edge]] === wanted));
    }
  }

  // The shadow map covers what is in sight and no more, so that it is as sharp as it can be.
  #shine(camera, dome, sun) {
    const { extent } = this.shapes;
    const offset = Math.hypot(...along(camera.target, dome.middle, -1).slice(0, 2));
    const inSight = offset + Math.hypot(camera.size.width, camera.size.height) / 2 / camera.scale;
    const radius = SHADOW_STEP ** Math.ceil(Math.log(clamp(inSight, dome.radius, 2 * extent)) / Math.log(SHADOW_STEP));
    const cast = [radius, sun.shining, ...sun.way].join();
    this.sun.intensity = sun.shining ? this.light.sun : 0;
    this.ground.visible = sun.shining;
    if (cast === this.cast) return;
    this.cast = cast;
    this.sun.target.position.set(...dome.middle);
    this.sun.position.set(...along(dome.middle, sun.way, 2 * extent));
    const frame = { left: -radius, right: radius, top: radius, bottom: -radius, near: 0, far: 8 * extent };
    Object.assign(this.sun.shadow.camera, frame).updateProjectionMatrix();
    this.sun.shadow.normalBias = (LIFT_IN_PIXELS * 2 * radius) / SHADOW_PIXELS;
    this.renderer.shadowMap.needsUpdate = true;
  }

  #look(camera) {
    const { width, height } = camera.size;
    const distance = 12 * this.shapes.extent;
    const right = width / 2 / camera.scale;
    const top = height / 2 / camera.scale;
    Object.assign(this.eye, { left: -right, right, top, bottom: -top, near: 0, far: 2 * distance }).updateProjectionMatrix();
    this.eye.position.set(...along(camera.target, camera.toEye, distance));
    this.eye.up.set(...camera.up);
    this.eye.lookAt(...camera.target);
    const size = [width, height, window.devicePixelRatio];
    if (size.join() === this.size) return;
    this.size = size.join();
    this.renderer.setDrawingBufferSize(width, height, Math.min(window.devicePixelRatio, 2));
  }

  draw(camera, dome, sun, isBare) {
    const seen = JSON.stringify([camera, sun, isBare, window.devicePixelRatio]);
    if (seen === this.drawn) return;
    this.drawn = seen;
    const surroundings = (isBare && this.shapes.bare) || this.shapes.around;
    if (surroundings !== this.surroundings) this.#setSurroundings(surroundings);
    this.#fade(camera);
    this.#shine(camera, dome, sun);
    this.#look(camera);
    this.renderer.render(this.scene, this.eye);
  }

  // The number of the building's surface at a pixel, if there is one.
  surfaceAt([x, y], { width, height }) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera({ x: (2 * x) / width - 1, y: 1 - (2 * y) / height }, this.eye);
    return this.owners[caster.intersectObject(this.building)[0]?.faceIndex];
  }
}
