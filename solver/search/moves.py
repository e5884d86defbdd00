"""The moves of both searches, and their effect on the tally.

Every move is made of one operation: give some of a point's products to a company. The products
are a bit mask. The paper's A1 gives all of them, A2 gives one, and B is two A2 in exchange.
"""

from solver.inputs.locks import FREE
from solver.kernels import inlined, step
from solver.matching.record import UNKNOWN
from solver.model.bands import USERS
from solver.search.tally import CHANGES, NO_GRADE, SPLITS, Rules, Tally


@inlined
def all_products(tally: Tally) -> int:
    return (1 << tally.company.shape[1]) - 1


@inlined
def includes(products: int, product: int) -> bool:
    return (products >> product) & 1 == 1


@inlined
def may_give(rules: Rules, point: int, products: int, company: int) -> bool:
    """Locks and zero shares are never broken, not even in passing."""
    for product in range(rules.locked.shape[1]):
        if includes(products, product):
            lock = rules.locked[point, product]
            if not rules.has_share[product, company] or (lock != FREE and lock != company):
                return False
    return True


@inlined
def is_split(tally: Tally, point: int) -> bool:
    return tally.serves[point, tally.company[point, 0]] != all_products(tally)


@inlined
def split_change(tally: Tally, point: int, products: int, company: int) -> int:
    """By how much the move would change the number of split points: −1, 0 or 1."""
    split_after = (tally.serves[point, company] | products) != all_products(tally)
    return int(split_after) - int(is_split(tally, point))


@inlined
def is_changed_after(rules: Rules, tally: Tally, point: int, products: int, company: int) -> bool:
    for product in range(tally.company.shape[1]):
        holder = company if includes(products, product) else tally.company[point, product]
        before = rules.previous[point, product]
        if before != UNKNOWN and before != holder:
            return True
    return False


@inlined
def is_changed(rules: Rules, tally: Tally, point: int) -> bool:
    return is_changed_after(rules, tally, point, 0, 0)


@inlined
def changes_change(rules: Rules, tally: Tally, point: int, products: int, company: int) -> int:
    """By how much the move would change the number of changed points: −1, 0 or 1."""
    after = is_changed_after(rules, tally, point, products, company)
    return int(after) - int(is_changed(rules, tally, point))


@inlined
def excess(rules: Rules, product: int, measure: int, company: int, held: float) -> float:
    """How far outside its band the company would be, if it held this much."""
    short = rules.least[product, measure, company] - held
    over = held - rules.most[product, measure, company]
    return max(short, 0.0) + max(over, 0.0)


@step
def give(rules: Rules, tally: Tally, point: int, products: int, company: int) -> None:
    """Makes the move. `products` must not be empty."""
    tally.used[SPLITS] += split_change(tally, point, products, company)
    tally.used[CHANGES] += changes_change(rules, tally, point, products, company)
    grade = rules.grade[point]
    for product in range(tally.company.shape[1]):
        giver = tally.company[point, product]
        if includes(products, product) and giver != company:
            tally.company[point, product] = company
            tally.serves[point, giver] ^= 1 << product
            tally.serves[point, company] ^= 1 << product
            tally.held[product, USERS, giver] -= rules.users[point]
            tally.held[product, USERS, company] += rules.users[point]
            if grade != NO_GRADE:
                tally.held[product, grade, giver] -= 1
                tally.held[product, grade, company] += 1
