// Draws what app/maps/place_map.py sends, and reports the region that is clicked. Text is never read as HTML.
const SVG = "http://www.w3.org/2000/svg";

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function shape(path, className) {
  const node = document.createElementNS(SVG, "path");
  node.setAttribute("d", path);
  node.setAttribute("class", className);
  return node;
}

function drawKey(key, { colours, labels }) {
  key.replaceChildren(
    ...colours.map((colour, step) => {
      const swatch = element("div", "step");
      swatch.style.borderTopColor = colour;
      if (step) swatch.append(element("span", "", labels[step - 1]));
      return swatch;
    }),
  );
}

export default function ({ data, parentElement, setTriggerValue }) {
  const [frame, svg, tip, key] = [".frame", "svg", ".tip", ".key"].map((name) => parentElement.querySelector(name));
  const pointed = shape("", "outline pointed");

  function point(event, place) {
    pointed.setAttribute("d", place.path);
    tip.replaceChildren(element("b", "", place.name), ...place.lines.map((line) => element("div", "", line)));
    tip.hidden = false;
    const box = frame.getBoundingClientRect();
    const left = event.clientX - box.left - tip.offsetWidth / 2;
    tip.style.left = `${Math.max(0, Math.min(left, box.width - tip.offsetWidth))}px`;
    tip.style.top = `${event.clientY - box.top - tip.offsetHeight - 14}px`;
  }

  function leave() {
    pointed.setAttribute("d", "");
    tip.hidden = true;
  }

  const shapes = data.places.map((place) => {
    const node = shape(place.path, place.colour ? "place" : "place hollow");
    node.setAttribute("aria-label", `${place.name}: ${place.lines[0]}`);
    node.style.fill = place.colour ?? "transparent";
    node.onpointermove = (event) => point(event, place);
    node.onpointerleave = leave;
    if (place.region) {
      node.setAttribute("role", "button");
      node.dataset.region = place.region;
      node.onclick = () => setTriggerValue("clicked", place.region);
    }
    return node;
  });
  const chosen = data.places.filter((place) => place.is_chosen);
  const outlines = chosen.flatMap(({ path }) => [shape(path, "outline halo"), shape(path, "outline chosen")]);
  svg.setAttribute("viewBox", `-8 -8 ${data.width + 16} ${data.height + 16}`);
  svg.replaceChildren(...shapes, ...outlines, pointed);
  drawKey(key, data.key);
  leave();
}
