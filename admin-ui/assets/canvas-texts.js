// The words of a canvas's controls, in the learner's language.

const ENGLISH = {
  area: "Drawing area",
  click1: "Click or tap to draw.",
  click2: "Click or tap the two points, or drag from one to the other.",
  clickCircle: "Click or tap the centre, then a point of the circle.",
  clickCurve: "Click or tap the start, the end, then where it bends.",
  clickCorners: "Click or tap each corner.",
  clickPolygon: "Click or tap each corner, then the first one again.",
  clickPath: "Hold and move to draw.",
  keys: "Keyboard: the arrows move, finely with Shift. Enter places a point, and Backspace takes it back.",
  undo: "Undo",
  clear: "Clear",
  stop: "Stop drawing",
  place: "Place the point",
  placed: "Point placed at {}.",
  drawn: "Point placed at {}. Figures drawn: {}.",
  left: "Erased. Figures left: {}.",
  words: "Text to place",
  needsWords: "Type the text first.",
  needsImage: "Choose an object first.",
  unreadable: "This cannot be read.",
  field: "Field {}",
  movable: "Object {}. Drag it, or move it with the arrow keys.",
  pickable: "Object {}",
  plot: "Plot",
  zoomIn: "Zoom in",
  zoomOut: "Zoom out",
  hands: "Hour hand at {}, minute hand at {}, second hand at {}.",
  point: "Point",
  crosshair: "Cross",
  segment: "Segment",
  line: "Line",
  halfline: "Ray",
  hline: "Horizontal line",
  vline: "Vertical line",
  arrow: "Arrow",
  arrow2: "Double arrow",
  curvedarrow: "Curved arrow",
  curvedarrow2: "Curved double arrow",
  circle: "Circle",
  rect: "Rectangle",
  triangle: "Triangle",
  parallelogram: "Parallelogram",
  poly: "Polygon",
  polygon: "Polygon",
  polyline: "Broken line",
  path: "Freehand",
  text: "Text",
  image: "Object",
  fill: "Fill",
};

/** @type {typeof ENGLISH} */
const FRENCH = {
  area: "Zone de dessin",
  click1: "Cliquez ou touchez pour dessiner.",
  click2: "Cliquez ou touchez les deux points, ou glissez de l’un à l’autre.",
  clickCircle: "Cliquez ou touchez le centre, puis un point du cercle.",
  clickCurve: "Cliquez ou touchez le début, la fin, puis l’endroit de la courbure.",
  clickCorners: "Cliquez ou touchez chaque sommet.",
  clickPolygon: "Cliquez ou touchez chaque sommet, puis de nouveau le premier.",
  clickPath: "Maintenez et déplacez pour dessiner.",
  keys: "Au clavier\u00a0: les flèches déplacent, finement avec Maj. Entrée place un point, et Retour arrière le retire.",
  undo: "Annuler",
  clear: "Effacer",
  stop: "Arrêter de dessiner",
  place: "Placer le point",
  placed: "Point placé en {}.",
  drawn: "Point placé en {}. Figures tracées\u00a0: {}.",
  left: "Effacé. Figures restantes\u00a0: {}.",
  words: "Texte à placer",
  needsWords: "Tapez d’abord le texte.",
  needsImage: "Choisissez d’abord un objet.",
  unreadable: "Cette saisie est illisible.",
  field: "Champ {}",
  movable: "Objet {}. Faites-le glisser, ou déplacez-le avec les flèches.",
  pickable: "Objet {}",
  plot: "Tracer",
  zoomIn: "Agrandir",
  zoomOut: "Réduire",
  hands: "Aiguille des heures sur {}, des minutes sur {}, des secondes sur {}.",
  point: "Point",
  crosshair: "Croix",
  segment: "Segment",
  line: "Droite",
  halfline: "Demi-droite",
  hline: "Droite horizontale",
  vline: "Droite verticale",
  arrow: "Flèche",
  arrow2: "Flèche double",
  curvedarrow: "Flèche courbe",
  curvedarrow2: "Flèche courbe double",
  circle: "Cercle",
  rect: "Rectangle",
  triangle: "Triangle",
  parallelogram: "Parallélogramme",
  poly: "Polygone",
  polygon: "Polygone",
  polyline: "Ligne brisée",
  path: "Main levée",
  text: "Texte",
  image: "Objet",
  fill: "Remplissage",
};

export const LANGUAGE = document.documentElement.lang.startsWith("fr") ? "fr" : "en";
/** @type {Record<string, string>} */
const TEXTS = LANGUAGE === "fr" ? FRENCH : ENGLISH;

/**
 * @param {string} key
 * @param {(string | number)[]} values They replace each `{}` in turn.
 */
export function say(key, ...values) {
  return TEXTS[key].replaceAll("{}", () => String(values.shift()));
}

/**
 * @param {number} value
 * @param {number} decimals
 */
export function numeral(value, decimals) {
  return (Number(value.toFixed(decimals)) + 0).toLocaleString(LANGUAGE, { maximumFractionDigits: decimals, useGrouping: false });
}

/**
 * @param {number[]} point
 * @param {number} decimals
 */
export function coordinates(point, decimals) {
  return `(${point.map((value) => numeral(value, decimals)).join(LANGUAGE === "fr" ? " ; " : ", ")})`;
}
