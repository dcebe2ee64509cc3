"""Symphony's official Python SDK, as an independent client."""

from __future__ import annotations

import asyncio

from symphony.bdk.core.config.loader import BdkConfigLoader
from symphony.bdk.core.symphony_bdk import SymphonyBdk


def with_sdk(config_path, work):
    async def run():
        async with SymphonyBdk(BdkConfigLoader.load_from_file(str(config_path))) as bdk:
            return await work(bdk)

    return asyncio.run(run())
