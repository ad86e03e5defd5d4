import subprocess

import pytest
import yaml

from hallmatch.core.limits import Limits
from hallmatch.settings import read_settings
from tests.support.project import ROOT, tool

MANIFESTS = sorted((ROOT / "deploy" / "kubernetes").glob("*.yaml"))
DEPLOYMENT = yaml.safe_load((ROOT / "deploy" / "kubernetes" / "deployment.yaml").read_text())
(CONTAINER,) = DEPLOYMENT["spec"]["template"]["spec"]["containers"]
COMPOSED = yaml.safe_load((ROOT / "deploy" / "compose.yaml").read_text())["services"]["hallmatch"]
WORKER_BYTES = 130e6 + 5e9 + 6.6e9
"""From docs/operations.md: an idle worker, a request at all default limits, and three more."""


def test_no_pod_starts_without_its_api_keys():
    (keys,) = [one for one in CONTAINER["env"] if one["name"] == "HALLMATCH_API_KEYS"]
    assert not keys["valueFrom"]["secretKeyRef"].get("optional")


def test_compose_passes_the_keys_on_and_does_not_make_up_an_empty_one():
    assert COMPOSED["environment"]["HALLMATCH_API_KEYS"] is None


@pytest.mark.parametrize(
    ("limits", "variables"),
    [
        (CONTAINER["resources"]["limits"], {v["name"]: v.get("value") for v in CONTAINER["env"]}),
        (COMPOSED["deploy"]["resources"]["limits"], COMPOSED["environment"]),
    ],
    ids=["kubernetes", "compose"],
)
def test_the_memory_limit_holds_what_the_limits_on_requests_allow(limits, variables):
    settings = read_settings({name: value for name, value in variables.items() if value})
    measured = Limits(max_body_bytes=128 << 20, max_edges=10**7, max_vertices=10**7)
    share = max(
        getattr(settings.limits, name) / getattr(measured, name)
        for name in ("max_body_bytes", "max_edges", "max_vertices")
    )
    workers = int(limits.get("cpu") or limits["cpus"])
    assert settings.max_long_solves <= 4
    assert int(limits["memory"].rstrip("Gi")) * 2**30 >= workers * share * WORKER_BYTES


def test_the_kubernetes_manifests_are_valid():
    subprocess.run([tool("kubernetes-validate"), "--strict", *MANIFESTS], check=True)
    # It only warns about a kind or a version that it does not know.
    documents = [yaml.safe_load(path.read_text()) for path in MANIFESTS]
    assert {(document["apiVersion"], document["kind"]) for document in documents} == {
        ("apps/v1", "Deployment"),
        ("v1", "Service"),
        ("autoscaling/v2", "HorizontalPodAutoscaler"),
        ("policy/v1", "PodDisruptionBudget"),
    }


def test_the_compose_file_is_valid():
    compose = ROOT / "deploy" / "compose.yaml"
    subprocess.run(
        [tool("check-jsonschema"), "--builtin-schema", "vendor.compose-spec", compose], check=True
    )


def test_the_dockerfile_passes_hadolint():
    subprocess.run([tool("hadolint"), ROOT / "Dockerfile"], check=True)
