"""The moves of both searches, and their effect on the tally.

Every move is made of one operation: give some of the products that a point collects to a company.
The paper's A1 gives all of them, A2 gives one, and B is two A2 in exchange.
"""

from solver.kernels import index, inlined, step
from solver.matching.record import UNKNOWN
from solver.model.plan import NOBODY
from solver.search.tally import CHANGES, SPLITS, Rules, Tally, add_to_tally


@inlined
def includes(products: int, product: int) -> bool:
    return (products >> product) & 1 == 1


@inlined
def may_give(rules: Rules, point: int, products: int, company: int) -> bool:
    """Locks, bans and zero shares are never broken, not even in passing."""
    return rules.allowed[point, company] & products == products


@inlined
def holder(tally: Tally, point: int, product: int) -> int:
    """The product's company, but NOBODY unless this is the first of its products at the point.
    So a loop over products meets each company once."""
    company = index(tally.company[point, product])
    for earlier in range(product):
        if tally.company[point, earlier] == company:
            return NOBODY
    return company


@inlined
def is_split(tally: Tally, point: int) -> bool:
    first = NOBODY
    for product in range(tally.company.shape[1]):
        company = index(tally.company[point, product])
        if company != first and company != NOBODY and first != NOBODY:
            return True
        first = max(first, company)
    return False


@inlined
def split_change(rules: Rules, tally: Tally, point: int, products: int, company: int) -> int:
    """By how much the move would change the number of split points: −1, 0 or 1."""
    split_after = (tally.serves[point, company] | products) != rules.collects[point]
    return int(split_after) - int(is_split(tally, point))


@inlined
def is_changed_after(rules: Rules, tally: Tally, point: int, products: int, company: int) -> bool:
    for product in range(tally.company.shape[1]):
        after = company if includes(products, product) else tally.company[point, product]
        before = rules.previous[point, product]
        if before != UNKNOWN and before != after:
            return True
    return False


@inlined
def is_changed(rules: Rules, tally: Tally, point: int) -> bool:
    return is_changed_after(rules, tally, point, index(0), index(0))


@inlined
def moves_without_change(rules: Rules, tally: Tally, point: int, product: int) -> bool:
    """Whether the point has changed already, or the previous plan does not have this product."""
    return rules.previous[point, product] == UNKNOWN or is_changed(rules, tally, point)


@inlined
def changes_change(rules: Rules, tally: Tally, point: int, products: int, company: int) -> int:
    """By how much the move would change the number of changed points: −1, 0 or 1."""
    after = is_changed_after(rules, tally, point, products, company)
    return int(after) - int(is_changed(rules, tally, point))


@inlined
def excess(rules: Rules, measure: int, company: int, held: float) -> float:
    """How far outside its band the company would be, if it held this much."""
    short, over = rules.least[measure, company] - held, held - rules.most[measure, company]
    return max(short, 0.0) + max(over, 0.0)


@step
def give(rules: Rules, tally: Tally, point: int, products: int, company: int) -> None:
    """Makes the move. `products` must not be empty."""
    tally.used[SPLITS] += split_change(rules, tally, point, products, company)
    tally.used[CHANGES] += changes_change(rules, tally, point, products, company)
    for product in range(tally.company.shape[1]):
        giver = index(tally.company[point, product])
        if includes(products, product) and giver != company:
            tally.company[point, product] = company
            add_to_tally(rules, tally, point, product, giver, -1.0)
            add_to_tally(rules, tally, point, product, company, 1.0)
