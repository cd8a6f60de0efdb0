import pytest

pytest.register_assert_rewrite(f"{__name__}.scenario")  # So that a failure shows how the events differ.
