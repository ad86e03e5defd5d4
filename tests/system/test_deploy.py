import subprocess

import yaml

from tests.support.project import ROOT, tool

MANIFESTS = sorted((ROOT / "deploy" / "kubernetes").glob("*.yaml"))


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
