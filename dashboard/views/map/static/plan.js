// Answers questions about the plan on show, for one product or, with a product of -1, for all.

class ShownPlan {
  constructor(plan, product) {
    Object.assign(this, plan, { product });
    this.shown = product < 0 ? plan.products.map((_, each) => each) : [product];
    // Lists of companies, in a tree: a list, and the longer lists that begin with it.
    this.lists = { companies: [], longer: new Map() };
  }

  // Undefined where nobody collects the product.
  companyAt(point, product) {
    return this.companies[this.table[point * this.products.length + product]];
  }

  // The companies that serve a point, each once. Equal lists are the same object.
  at(point) {
    let list = this.lists;
    for (const product of this.shown) {
      const company = this.companyAt(point, product);
      if (!company || list.companies.includes(company)) continue;
      if (!list.longer.has(company)) list.longer.set(company, { companies: [...list.companies, company], longer: new Map() });
      list = list.longer.get(company);
    }
    return list.companies;
  }

  // The fraction that a company has of the products collected at a point.
  partOf(company, point) {
    let own = 0;
    let all = 0;
    for (const product of this.shown) {
      const holder = this.companyAt(point, product);
      if (holder) all++;
      if (holder === company) own++;
    }
    return own && own / all;
  }

  pointCount(company) {
    return this.product < 0 ? company.territory : company.counts[this.product];
  }

  vacantCount() {
    let count = 0;
    for (let point = 0; point < this.table.length / this.products.length; point++) count += !this.at(point).length;
    return count;
  }

  // What each company collects at a point, whichever product is chosen. Nobody's comes last.
  duties(point) {
    const duties = grouped(this.products.keys(), (product) => this.companyAt(point, product));
    return [...duties].sort(([first], [second]) => !first - !second);
  }

  get title() {
    return this.products[this.product] ?? (this.products.length > 1 ? "All products" : this.products[0]);
  }

  // The rows of the legend that follow the companies.
  otherKeys() {
    const keys = [
      { name: "Split point", companies: this.companies.slice(0, 2), count: this.product < 0 ? this.splitPoints : 0 },
      { name: this.vacancy, companies: [], count: this.vacantCount() },
    ];
    return keys.filter(({ count }) => count);
  }
}
