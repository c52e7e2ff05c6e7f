// Draws what app/maps/place_map.py sends, and reports the region that is chosen. Text is never read as HTML.
const SVG = "http://www.w3.org/2000/svg";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// In pixels: how far from a small place's middle a click on the sea still chooses it, and a dot's radius.
const REACH = 14;
const DOT = { world: 2.1, usual: 4.5 };
// What outlasts a redraw, even one in which Streamlit makes the whole map anew.
const kept = (window.placeMap ??= { view: null, focus: null });

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function path(className, outline = "") {
  const node = document.createElementNS(SVG, "path");
  node.setAttribute("class", className);
  node.setAttribute("d", outline);
  return node;
}

function nearest(places, [x, y]) {
  const distance = ({ centre }) => Math.hypot(centre[0] - x, centre[1] - y);
  const place = places.reduce((best, each) => (distance(each) < distance(best) ? each : best), places[0]);
  return [place, place ? distance(place) : Infinity];
}

// The nearest in that quarter of the compass. By such steps any place leads to every other.
function beside(places, { centre }, [right, down]) {
  const ahead = places.filter((place) => {
    const [x, y] = [place.centre[0] - centre[0], place.centre[1] - centre[1]];
    return (x || y) && x * right + y * down >= Math.abs(x * down + y * right);
  });
  return nearest(ahead, centre)[0];
}

function nextWithInitial(places, from, letter) {
  const named = places.filter((place) => place.name[0].localeCompare(letter, "en", { sensitivity: "base" }) === 0);
  named.sort((one, other) => one.name.localeCompare(other.name));
  return named[(named.indexOf(from) + 1) % named.length];
}

function drawKey(key, { colours, labels, names = [], unit }, hasGaps) {
  const ramp = element("div", names.length ? "ramp named" : "ramp");
  colours.forEach((colour, step) => {
    const part = ramp.appendChild(element("div", "step"));
    part.style.borderTopColor = colour;
    part.append(element("span", step ? "" : "unit", step ? labels[step - 1] : unit));
  });
  const words = element("div", "names");
  words.append(...names.map((name) => element("span", "", name)));
  key.replaceChildren(words, ramp, ...(hasGaps ? [element("div", "gaps", "No estimate this week")] : []));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const [frame, svg, layer, marks, views, key, tip] = [".frame", "svg", ".places", ".marks", ".views", ".key", ".tip"].map(
    (name) => parentElement.querySelector(name),
  );
  const places = data.places.filter((place) => place.region);
  const chosen = places.find((place) => place.region === data.chosen);
  const pointed = path("outline");
  const nodes = new Map();
  const placeOf = (node) => data.places.find((place) => nodes.get(place) === node);
  let unitsPerPixel = 1;

  function outlineOf({ path, centre: [x, y] }) {
    const radius = unitsPerPixel * (Object.keys(data.views).length && !kept.view ? DOT.world : DOT.usual);
    return path || `M${x - radius} ${y}a${radius} ${radius} 0 1 0 0-.01z`;
  }

  // Fit the view to the frame. Dots and hatching keep their size on the screen.
  function fit() {
    if (!data.views[kept.view]) kept.view = null;
    const margin = data.width / 150;
    const box = data.views[kept.view] ?? [-margin, -margin, data.width + 2 * margin, data.height + 2 * margin];
    svg.setAttribute("viewBox", box.join(" "));
    unitsPerPixel = Math.max(box[2] / (svg.clientWidth || 440), box[3] / (svg.clientHeight || 280));
    svg.querySelector("pattern").setAttribute("patternTransform", `rotate(45) scale(${unitsPerPixel})`);
    for (const [place, node] of nodes) if (!place.path) node.setAttribute("d", outlineOf(place));
    const outlines = chosen ? ["halo", "chosen"].map((name) => path(`outline ${name}`, outlineOf(chosen))) : [];
    marks.replaceChildren(...outlines, pointed);
    for (const button of views.children) button.ariaPressed = String((kept.view ?? "World") === button.textContent);
  }

  function point(place, x, y) {
    pointed.setAttribute("d", place ? outlineOf(place) : "");
    svg.style.cursor = place?.region ? "pointer" : "";
    tip.hidden = !place;
    if (!place) return;
    tip.replaceChildren(element("b", "", place.name), ...place.lines.map((line) => element("div", "", line)));
    const box = frame.getBoundingClientRect();
    tip.style.left = `${Math.max(0, Math.min(x - box.left - tip.offsetWidth / 2, box.width - tip.offsetWidth))}px`;
    tip.style.top = `${y - box.top - tip.offsetHeight - 14}px`;
  }

  function pointAtFocus(place) {
    const onScreen = () => new DOMPoint(...place.centre).matrixTransform(svg.getScreenCTM());
    const [box, at] = [svg.getBoundingClientRect(), onScreen()];
    if (at.x < box.left || at.x > box.right || at.y < box.top || at.y > box.bottom) {
      kept.view = null;
      fit();
    }
    point(place, onScreen().x, onScreen().y);
  }

  function under(event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const [near, distance] = nearest(places, [at.x, at.y]);
    return placeOf(event.target) ?? (distance < REACH * unitsPerPixel ? near : undefined);
  }

  function makeTabStop(place) {
    for (const each of places) nodes.get(each).tabIndex = each === place ? 0 : -1;
  }

  // The same shapes are only recoloured, which is quicker and leaves the focus where it is.
  const earlier = [...layer.children];
  const isSame = earlier.length === data.places.length && data.places.every(({ name }, at) => earlier[at].dataset.name === name);
  data.places.forEach((place, at) => {
    const node = isSame ? earlier[at] : path("", place.path);
    nodes.set(place, node);
    node.dataset.name = place.name;
    node.setAttribute("class", `place${place.path ? "" : " dot"}${place.colour ? "" : " none"}`);
    node.setAttribute("role", place.region ? "button" : "img");
    node.setAttribute("aria-label", `${place.name}: ${place.lines.join(". ")}`);
    node.setAttribute("aria-current", place === chosen);
    node.style.fill = place.colour ?? "";
    if (place.region) node.dataset.region = place.region;
  });
  const focus = kept.focus;
  if (!isSame) layer.replaceChildren(...nodes.values());

  const viewNames = Object.keys(data.views);
  views.replaceChildren(
    ...(viewNames.length ? ["World", ...viewNames] : []).map((name) => {
      // The arrow keys reach every place without them.
      const button = Object.assign(element("button", "", name), { tabIndex: -1 });
      button.onclick = () => {
        kept.view = name;
        fit();
      };
      return button;
    }),
  );
  frame.classList.toggle("world", viewNames.length > 0);
  svg.setAttribute("aria-label", data.label);
  drawKey(key, data.key, data.places.some((place) => !place.colour));
  fit();
  point();

  svg.onpointermove = (event) => point(under(event), event.clientX, event.clientY);
  svg.onpointerleave = () => point();
  // A click takes no focus, so that only the keyboard's place is ringed.
  svg.onmousedown = (event) => event.preventDefault();
  svg.onclick = (event) => {
    const region = under(event)?.region;
    if (region) setTriggerValue("clicked", region);
  };
  svg.onkeydown = (event) => {
    const place = placeOf(event.target);
    if (!place || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter" || event.key === " ") setTriggerValue("clicked", place.region);
    else if (event.key === "Escape") tip.hidden = true;
    else if (ARROWS[event.key]) nodes.get(beside(places, place, ARROWS[event.key]))?.focus();
    else if (/^\p{L}$/u.test(event.key)) nodes.get(nextWithInitial(places, place, event.key))?.focus();
    else return;
    event.preventDefault();
    // Streamlit has shortcuts of its own on R and C.
    event.stopPropagation();
  };
  for (const place of places) {
    nodes.get(place).onfocus = () => {
      kept.focus = place.region;
      makeTabStop(place);
      pointAtFocus(place);
    };
    nodes.get(place).onblur = ({ target }) => {
      point();
      // A shape that is taken out of the page also loses the focus, which its successor must get.
      queueMicrotask(() => {
        if (target.isConnected && !layer.matches(":focus-within")) kept.focus = null;
      });
    };
  }

  const start = places.find((place) => place.region === focus) ?? chosen ?? nearest(places, [data.width / 2, data.height / 2])[0];
  makeTabStop(start);
  if (focus && start && (document.activeElement === document.body || layer.matches(":focus-within"))) {
    nodes.get(start).focus({ preventScroll: true });
    pointAtFocus(start);
  }

  const resizing = new ResizeObserver(fit);
  resizing.observe(svg);
  frame.resizing?.disconnect();
  frame.resizing = resizing;
  return () => resizing.disconnect();
}
