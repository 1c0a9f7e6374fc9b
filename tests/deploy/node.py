"""Runs rendered pods as local processes, with their own commands, variables, files and probes.

Only what a cluster would provide is replaced: each pod's addresses become loopback, its ports free
ones, and its mounts folders.
"""

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path
from socket import create_connection

import requests

from lotwise_cli.stack.valkey import find_server
from lotwise_jobs.processes import spawn
from tests.deploy.manifests import container, named, pods, port_number
from tests.deploy.programs import PATH, find_program
from tests.service.caller import Caller
from tests.service.cluster import free_port, kill, until


class Node:
    """`secret` is what the operator has put in the Secret `lotwise`."""

    def __init__(self, folder, target, secret):
        self.folder, self.target, self.secret = folder, target, secret
        self.pods, self.redis_port = [], free_port()
        self.programs = folder / "bin"
        self.programs.mkdir()
        (self.programs / "valkey-server").symlink_to(find_server())
        (self.programs / "valkey-cli").symlink_to(find_program("redis-cli"))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for pod in self.pods:
            kill(pod.process)

    def start(self, workload):
        self.pods.append(Pod(self, pods(self.target)[workload], f"{workload}-{len(self.pods)}"))
        return self.pods[-1]


class Pod:
    def __init__(self, node, template, name):
        self._node, self._template, self._container = node, template, container(template)
        self._log = node.folder / f"{name}.log"
        self._local = {"0.0.0.0": "127.0.0.1", "lotwise-valkey": "127.0.0.1"}
        self._local |= {"6379": node.redis_port, "8000": free_port(), "9100": free_port()}
        for mount in self._container["volumeMounts"]:
            self._mount(mount, node.folder / name / mount["name"])
        self.folder = Path(self._localise(self._container.get("workingDir", "/")))
        self.start()

    def start(self):
        """The container's CPU limit becomes the process's share of this machine's cores."""
        limit = int(self._container["resources"]["limits"]["cpu"])
        self.cores = sorted(os.sched_getaffinity(0))[:limit]
        command = ["taskset", "-c", ",".join(map(str, self.cores)), *self._container["command"]]
        with self._log.open("ab") as log:
            self.process = spawn(self._command(command), stdout=log, stderr=log, **self._context())

    def stop(self):
        """Returns its status. It must end within its grace period."""
        self.process.terminate()
        return self.process.wait(self._template["spec"]["terminationGracePeriodSeconds"])

    def wait_until_ready(self):
        probes = self._container.keys() & {"startupProbe", "readinessProbe"}
        until(lambda: self.process.poll() is not None or all(map(self.passes, probes)))
        assert self.process.poll() is None, self.log()
        return self

    def passes(self, probe_name):
        match self._container[probe_name]:
            case {"httpGet": {"path": path, "port": port}}:
                with suppress(requests.ConnectionError):
                    # The kubelet names the pod by its address, which is not loopback.
                    return self.caller(port).request("GET", path, {"Host": "pod.example"}).ok
            case {"exec": {"command": command}}:
                return self.execute(*command).returncode == 0
            case {"tcpSocket": {"port": port}}:
                with suppress(ConnectionError), create_connection(("127.0.0.1", self.port(port))):
                    return True
        return False

    def execute(self, *command):
        return subprocess.run(self._command(command), capture_output=True, **self._context())

    def port(self, name):
        return self._local[str(port_number(self._template, name))]

    def caller(self, port_name, key=None):
        return Caller(f"http://127.0.0.1:{self.port(port_name)}", key)

    def log(self):
        return self._log.read_text()

    def _command(self, command):
        return [self._localise(word) for word in command]

    def _context(self):
        image = {"PATH": f"{self._node.programs}{os.pathsep}{PATH}", "LC_ALL": "C"}
        if temporary := self._local.get("/tmp"):
            image |= {"HOME": str(temporary), "TMPDIR": str(temporary)}
        return {"cwd": self.folder, "env": image | self._variables()}

    def _variables(self):
        variables, secret = {}, self._node.secret
        for source in self._container.get("envFrom", []):
            variables |= self._config_map(source["configMapRef"]["name"])
        for entry in self._container["env"]:
            match entry:
                case {"value": value}:
                    value = re.sub(r"\$\((\w+)\)", lambda found: variables[found[1]], value)
                case {"valueFrom": {"secretKeyRef": {"name": "lotwise", "key": key} as source}}:
                    if source.get("optional") and key not in secret:
                        continue
                    value = secret[key]
            variables[entry["name"]] = self._localise(value)
        return variables

    def _mount(self, mount, folder):
        folder.mkdir(parents=True)
        self._local[mount["mountPath"]] = folder
        volumes = {volume["name"]: volume for volume in self._template["spec"]["volumes"]}
        match volumes.get(mount["name"]):
            case {"configMap": {"name": name}}:
                for path, text in self._config_map(name).items():
                    (folder / path).write_text(self._localise(text))
            case {"secret": {"secretName": "lotwise", "items": items}}:
                for item in items:
                    (folder / item["path"]).write_text(self._node.secret[item["key"]])

    def _config_map(self, name):
        return named(self._node.target, "ConfigMap", name)["data"]

    def _localise(self, text):
        words = "|".join(map(re.escape, self._local))
        return re.sub(rf"(?<!\w)({words})\b", lambda found: str(self._local[found[1]]), text)
