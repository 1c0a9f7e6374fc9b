"""The error with which any part of the API refuses a request."""

from collections.abc import Mapping, Sequence

from lotwise_schemas import Fault

_RETRY_AFTER_SECONDS = {429: 5, 503: 2}


class ApiError(Exception):
    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        faults: Sequence[Fault] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(code)
        self.status, self.code, self.detail, self.faults = status, code, detail, faults
        self.headers = dict(headers or {})
        if status in _RETRY_AFTER_SECONDS:
            self.headers["Retry-After"] = str(_RETRY_AFTER_SECONDS[status])

    @classmethod
    def of_parameter(cls, name: str, code: str, detail: str) -> "ApiError":
        return cls(422, code, detail, [Fault(code, f"/{name}", detail)])
