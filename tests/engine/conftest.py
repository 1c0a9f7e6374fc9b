import pytest
from threadpoolctl import threadpool_limits

from lotwise.driver import pipeline


@pytest.fixture(autouse=True, scope="module")
def one_blas_thread():
    """As both drivers of the pipeline have it."""
    pipeline.warm_up()
    with threadpool_limits(limits=1, user_api="blas"):
        yield
