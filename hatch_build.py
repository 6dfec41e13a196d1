"""Compile woewidget/speedups for a wheel. With no C compiler, the wheel is pure Python."""

from __future__ import annotations

import os
import runpy
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDER = "woewidget/speedups"


class CompileSpeedups(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if os.environ.get("WOEWIDGET_COMPILED") == "0":
            return
        try:
            built = _compile(Path(self.root, FOLDER), self._scratch.name)
        except Exception as error:  # each compiler, and each lack of one, fails in its own way
            self.app.display_warning(f"woewidget will run without its compiled loops: {error}")
            return
        if version == "editable":
            # Writing over a library would crash any process that has it loaded.
            Path(self.root, FOLDER, built.name).unlink(missing_ok=True)
            shutil.copy(built, Path(self.root, FOLDER))
        else:
            build_data["force_include"][str(built)] = f"{FOLDER}/{built.name}"
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _compile(folder: Path, scratch: str) -> Path:
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension

    # A fused multiply and add would round once where numpy rounds twice.
    flags = [] if sys.platform == "win32" else ["-ffp-contract=off", "-g0"]
    source = shutil.copytree(folder, Path(scratch, FOLDER)) / "loops.pyx"
    checksum = runpy.run_path(str(folder / "__init__.py"))["source_checksum"]()
    source.write_bytes(source.read_bytes() + b"SOURCE_CHECKSUM = %d\n" % checksum)
    module = Extension("woewidget.speedups.loops", [str(source)], extra_compile_args=flags)
    modules = cythonize(module, quiet=True)
    build = Distribution({"ext_modules": modules}).get_command_obj("build_ext")
    build.build_lib = build.build_temp = str(Path(scratch, "built"))
    build.ensure_finalized()
    build.run()
    return Path(build.get_outputs()[0])
