// Answers questions about the plan on show, for the chosen product or for all.

class ShownPlan {
  constructor({ products, companies, table, splitPoints, pair }, productName) {
    this.products = products;
    this.companies = companies;
    this.table = table;
    this.splitPoints = splitPoints;
    this.pair = pair;
    this.product = products.indexOf(productName);
    this.alone = companies.map((company) => [company]);
  }

  companyAt(point, product) {
    return this.companies[this.table[point * this.products.length + product]];
  }

  // The companies that serve a point, each once.
  at(point) {
    const row = point * this.products.length;
    let serving = this.alone[this.table[row + Math.max(0, this.product)]];
    if (this.product >= 0) return serving;
    for (let product = 1; product < this.products.length; product++) {
      const company = this.companies[this.table[row + product]];
      if (!serving.includes(company)) serving = [...serving, company];
    }
    return serving;
  }

  pointCount(company) {
    return this.product < 0 ? company.territory : company.counts[this.product];
  }

  // What each company collects at a point, whichever product is chosen.
  duties(point) {
    const duties = new Map();
    this.products.forEach((name, product) => {
      const company = this.companyAt(point, product);
      duties.set(company, [...(duties.get(company) ?? []), name]);
    });
    return duties;
  }
}
