import pytest

from solver import InputError, Lock, read_locks, read_plan
from solver.model.points import are_row_ids
from tests.solver.files.register import upload


@pytest.mark.parametrize(
    "text",
    [
        "id,company_cold,company_other\n007,A,B\n8,B,B",
        "Plan 2024\nNr.;Firma cold;Firma other\n007;A;B\n8;B;B",
        "id,lat,lon,company_cold,company_other\n007,,,A,B\n8,52.1,13.1,B,B",
    ],
)
def test_ids_are_enough_for_a_plan(text):
    plan = read_plan(upload(text))
    assert (plan.ids, plan.products, plan.coords) == (("007", "8"), ("cold", "other"), None)
    assert plan.companies == (("A", "B"), ("B", "B"))


def test_coordinates_are_enough_for_a_plan_and_one_company_column_holds_for_all_products():
    plan = read_plan(upload("Breite;Länge;Betreiber\n52,1;13,1;A\n52,2;13,2;"))
    assert are_row_ids(plan.ids)
    assert plan.coords.tolist() == [[52.1, 13.1], [52.2, 13.2]]
    assert (plan.products, plan.companies) == (("",), (("A",), ("",)))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("id,lat,lon\n1,52.1,13.1", "needs a column company_<product>"),
        ("name,company\nYard,A", "needs an id column, or coordinates"),
        ("id,company\nP1,A\nP1,B", 'line 3: the id "P1" is repeated'),
    ],
)
def test_a_refused_plan_names_the_cause(text, told):
    with pytest.raises(InputError, match=told):
        read_plan(upload(text))


@pytest.mark.parametrize(
    "text",
    [
        "id,company,product\n007,A,cold\nP2,B,",
        "Producto;Empresa;Código\ncold;A;007\n;B;P2",
        "007,A,cold\nP2,B,",
    ],
)
def test_locks_with_and_without_a_product(text):
    assert read_locks(upload(text)) == (Lock("007", "A", "cold"), Lock("P2", "B"))


def test_a_header_alone_is_no_locks():
    assert read_locks(upload("id,company\n")) == ()


@pytest.mark.parametrize(
    ("text", "told"),
    [("id,product\nP1,cold", "columns id and company"), ("id,company\nP1,A\nP2,", "line 3")],
)
def test_refused_locks_name_the_cause(text, told):
    with pytest.raises(InputError, match=told):
        read_locks(upload(text))
