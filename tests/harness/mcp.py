from contextlib import asynccontextmanager

import httpx2
from mcp import Client
from mcp.client.streamable_http import streamable_http_client


class Tools:
    """Calling it calls a tool, which must succeed."""

    def __init__(self, client):
        self._client = client
        self._called = set()

    async def __call__(self, tool, /, **arguments):
        self._called.add(tool)
        result = await self._client.call_tool(tool, arguments)
        assert not result.is_error, (tool, result.content)
        return result.structured_content

    async def unused(self):
        return {tool.name for tool in (await self._client.list_tools()).tools} - self._called


@asynccontextmanager
async def official_client(agent, path="/mcp"):
    headers = {"Authorization": f"Bearer {agent.token}"} if agent.token else {}
    async with (
        httpx2.AsyncClient(headers=headers, trust_env=False, timeout=120) as http,
        Client(streamable_http_client(agent.server.url + path, http_client=http)) as client,
    ):
        yield Tools(client)
