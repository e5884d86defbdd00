// The card that describes the point under the pointer.

function describePoint(view, point, othersHere) {
  const { points, plan } = view;
  const users = points.users[point];
  const facts = [
    points.regions?.[point],
    `${users.toLocaleString("en")} ${users === 1 ? "user" : "users"}${points.usersEstimated ? " (estimated)" : ""}`,
    points.quality && `${points.grades[points.quality[point] - 1]} quality`,
    points.ownIds && points.names[point] && `id\u00a0${points.ids[point]}`,
  ];
  const duties = plan ? [...plan.duties(point)] : [];
  const remarks = [
    ...view.layers.filter((layer) => layer.remark && layer.points.includes(point)).map((layer) => layer.remark),
    othersHere && `${numeral(othersHere)} more at this position`,
  ].filter(Boolean);
  return element(
    "div",
    "card",
    element("strong", "", points.names[point] || points.ids[point]),
    element("div", "muted", facts.filter(Boolean).join(" · ")),
    ...duties.map(([company, products]) => describeDuty(view, point, company, products, duties.length > 1)),
    remarks.length && element("div", "muted", remarks.join(" · ")),
  );
}

// Products are named where they say something: a point has several companies, or amounts.
function describeDuty({ points, plan, look }, point, company, products, shared) {
  const amounts = products.map((product) => (company && points.amounts[plan.amountColumns[product]]?.[point]) ?? null);
  const lines = products.map((product, place) => {
    const amount = amounts[place]?.toLocaleString("en");
    return plan.products[product] + (amount ? `: ${amount} ${plan.units[product]}` : "");
  });
  const details = amounts.some((amount) => amount !== null) ? lines : shared ? [lines.join(", ")] : [];
  const text = element("div", "", company?.name ?? plan.vacancy, ...details.map((line) => element("div", "muted", line)));
  return element("div", "duty", keySwatch(company ? [company] : [], look), text);
}

// Stays inside the map, which a Leaflet tooltip near an edge does not.
function placeCard(card, { x, y }, room) {
  const gap = 14;
  const left = x + gap + card.offsetWidth < room.x ? x + gap : x - gap - card.offsetWidth;
  const top = Math.min(y - card.offsetHeight / 2, room.y - card.offsetHeight - 4);
  card.style.left = `${Math.max(4, left)}px`;
  card.style.top = `${Math.max(4, top)}px`;
}
