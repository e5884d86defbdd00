"""The moves of both searches, and their effect on the tally.

Every move is made of one operation: give some of the products that a point collects to a company.
The paper's A1 gives all of them, A2 gives one, and B is two A2 in exchange.
"""

from solver.kernels import index, inlined, step
from solver.matching.record import UNKNOWN
from solver.search.tally import CHANGES, SPLITS, Rules, Tally, book


@inlined
def includes(products: int, product: int) -> bool:
    return (products >> product) & 1 == 1


@inlined
def may_give(rules: Rules, point: int, products: int, company: int) -> bool:
    """Locks and zero shares are never broken, not even in passing."""
    return rules.allowed[point, company] & products == products


@inlined
def is_split(rules: Rules, tally: Tally, point: int) -> bool:
    for company in tally.company[point]:
        if company >= 0:
            return tally.serves[point, company] != rules.collects[point]
    return False


@inlined
def split_change(rules: Rules, tally: Tally, point: int, products: int, company: int) -> int:
    """By how much the move would change the number of split points: −1, 0 or 1."""
    split_after = (tally.serves[point, company] | products) != rules.collects[point]
    return int(split_after) - int(is_split(rules, tally, point))


@inlined
def is_changed(rules: Rules, tally: Tally, point: int) -> bool:
    changed = False
    for product in range(tally.company.shape[1]):
        before = rules.previous[point, product]
        changed |= before != UNKNOWN and before != tally.company[point, product]
    return changed


@inlined
def changes_change(rules: Rules, tally: Tally, point: int, products: int, company: int) -> int:
    """By how much the move would change the number of changed points: −1, 0 or 1."""
    changed = False
    for product in range(tally.company.shape[1]):
        holder = company if includes(products, product) else tally.company[point, product]
        changed |= (
            rules.previous[point, product] != UNKNOWN and rules.previous[point, product] != holder
        )
    return int(changed) - int(is_changed(rules, tally, point))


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
            book(rules, tally, point, product, giver, -1.0)
            book(rules, tally, point, product, company, 1.0)
