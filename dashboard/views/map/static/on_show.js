// Works out what is on show, from the result and the planner's choices.

// The custom properties of map.css that drawing on a canvas needs.
const THEME = ["ink", "muted", "paper", "sea", "land", "border", "outline", "lift", "unassigned", "vacant", "accent", "alarm", "typeface"];
const EVERY_PRODUCT = -1;

// `look` is what a Scene needs.
function whatIsOnShow({ root, result, marks, choices, points, streets, land, areas }) {
  const css = getComputedStyle(root);
  const theme = Object.fromEntries(THEME.map((name) => [name, css.getPropertyValue(`--${name}`)]));
  const plan = result?.plan && new ShownPlan(result.plan, productOnShow(result.plan, choices));
  const filled = Boolean(plan && result.areas) && choices.style === "areas";
  const style = plan && choices.apart ? "apart" : filled ? "areas" : "dots";
  const isolated = style === "apart" ? undefined : plan?.companies.find(({ name }) => name === choices.company);
  const pair = (isolated ?? plan)?.pair;
  const layers = [pair, ...(result?.layers ?? []), ...marks].filter(Boolean);
  const lastOfEachKind = new Map(layers.map((layer) => [layer.kind, layer]));
  const look = {
    theme,
    plan,
    land,
    areas: filled ? areas : null,
    company: isolated,
    region: pointsOfRegion(points, choices.region),
    overStreets: Boolean(streets && choices.streets && !streets.refused),
  };
  return { theme, plan, style, isolated, pair, look, layers: [...lastOfEachKind.values()], awaitsAreas: filled && !areas };
}

// Until the planner chooses, a plan with many split points shows its first product.
function productOnShow({ products, mostlySplit }, { product, apart }) {
  if (products.includes(product)) return products.indexOf(product);
  return mostlySplit && !apart && product !== EVERY_PRODUCT ? 0 : EVERY_PRODUCT;
}

function pointsOfRegion({ regions }, name) {
  return regions?.includes(name) ? new Set([...regions.keys()].filter((point) => regions[point] === name)) : null;
}
