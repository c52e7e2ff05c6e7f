"""What --regions names in a warehouse with countries, and what each method then gives."""

import duckdb
import pytest

from flows.catalogue import JOINT, METHODS
from flows.errors import UserError
from flows.preconditions import resolve_regions
from flows.settings import Settings
from flows.warehouse import estimates
from flows.warehouse.tables import create_shared_tables


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        connection.execute(
            """
            create schema intermediate;
            create table intermediate.int_regions as from (values
                ('US', 'United States', null), ('OH', 'Ohio', 'US'), ('GA', 'Georgia', 'US')
            ) as _ (region, name, parent);
            create table intermediate.int_counties as from intermediate.int_regions where false;
            create table intermediate.int_countries as from (values
                ('WORLD', 'World', null), ('US', 'United States', 'WORLD'), ('GEO', 'Georgia', 'WORLD'),
                ('GBR', 'United Kingdom', 'WORLD')
            ) as _ (region, name, parent)
            """
        )
        yield connection


@pytest.mark.parametrize(
    ("given", "of_joint", "of_sir"),
    [
        (("UK", "Ohio"), ("GBR", "OH"), ("OH",)),
        (("geo",), ("GEO",), ()),
        (("USA",), ("GA", "OH", "US"), ("GA", "OH")),
        (("US", "GEO", "GB"), ("GA", "GBR", "GEO", "OH", "US", "WORLD"), ("GA", "OH")),
        (("world",), (), ()),
    ],
)
def test_only_joint_is_asked_for_countries(connection, given, of_joint, of_sir):
    named = resolve_regions(connection, Settings(regions=given))
    assert estimates.wanted(connection, JOINT, named) == of_joint
    assert estimates.wanted(connection, METHODS["sir"], named) == of_sir


def test_a_country_that_is_unclear_or_cannot_be_fitted_is_refused(connection):
    with pytest.raises(UserError, match="could be GEO or GA"):
        resolve_regions(connection, Settings(regions=("Georgia",)))
    with pytest.raises(UserError, match="only joint"):
        resolve_regions(connection, Settings(regions=("UK",), methods=("sir",)))
    connection.execute("delete from intermediate.int_countries")
    assert resolve_regions(connection, Settings(regions=("Georgia",))) == ("GA",)
    with pytest.raises(UserError, match="needs --world"):
        resolve_regions(connection, Settings(regions=("UK",)))
