"""Reads a JSON list of custom resources, and prints for each the places that its CRD refuses."""

import json
import sys

from cloudcoil.models.keda import v1alpha1 as keda
from cloudcoil.models.prometheus_operator import v1 as monitoring
from pydantic import ValidationError

GROUPS = {"keda.sh/v1alpha1": keda, "monitoring.coreos.com/v1": monitoring}


def faults(resource):
    model = getattr(GROUPS[resource["apiVersion"]], resource["kind"])
    try:
        model.model_validate_json(json.dumps(resource), strict=True, extra="forbid", by_name=False)
    except ValidationError as error:
        return [".".join(map(str, fault["loc"])) for fault in error.errors()]
    return []


json.dump([faults(resource) for resource in json.load(sys.stdin)], sys.stdout)
