"""An ERP's view of the service: plain HTTP."""

import requests
from prometheus_client.parser import text_string_to_metric_families


class Caller:
    def __init__(self, url, key=None):
        self.url, self.key = url, key

    @property
    def port(self):
        return int(self.url.rpartition(":")[2])

    def with_key(self, key):
        return Caller(self.url, key)

    def request(self, method, path, headers=None, timeout=90, **options):
        authorization = {"Authorization": f"Bearer {self.key}"} if self.key else {}
        with requests.Session() as session:
            session.trust_env = False
            headers = authorization | (headers or {})
            return session.request(
                method, self.url + path, headers=headers, timeout=timeout, **options
            )

    def get(self, path, **query):
        return self.request("GET", path, params=query)

    def post(self, path, body=None, headers=None, **query):
        return self.request("POST", path, headers, json=body, params=query)

    def is_answered(self):
        try:
            return self.get("/healthz").ok
        except requests.ConnectionError:
            return False

    def submit(self, problem, headers=None, **query):
        reply = self.post("/v1/plans", problem, headers, **query)
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def job(self, job_id, **query):
        reply = self.get(f"/v1/jobs/{job_id}", **query)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def wait(self, job_id):
        job = self.job(job_id, wait=60)
        assert job["finished_at"], job
        return job

    def result(self, job_id):
        self.wait(job_id)
        reply = self.get(f"/v1/jobs/{job_id}/result")
        assert reply.status_code == 200, reply.text
        return reply.json()

    def cancel(self, job_id):
        reply = self.post(f"/v1/jobs/{job_id}/cancel")
        assert reply.status_code == 200, reply.text
        return reply.json()

    def samples(self):
        reply = self.get("/metrics")
        assert reply.status_code == 200, reply.text
        families = text_string_to_metric_families(reply.text)
        return [sample for family in families for sample in family.samples]

    def metric(self, name, **labels):
        """The sum of the samples that have these labels, or None if there are none."""
        values = [
            sample.value
            for sample in self.samples()
            if sample.name == f"lotwise_{name}" and labels.items() <= sample.labels.items()
        ]
        return sum(values) if values else None


def refusal(reply):
    """The status and code of an error, which must be in the one form that errors have."""
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert reply.json()["status"] == reply.status_code
    assert ("Retry-After" in reply.headers) == (reply.status_code in (429, 503))
    return reply.status_code, reply.json()["code"]
