import zipfile
from io import BytesIO


def key_of(server):
    return server.client().get("/trails/key").text.strip()


def checkpoint_of(client, trail):
    return client.get(f"/trails/{trail}/checkpoint").raise_for_status().text


def bundle_of(client, trail, **query):
    return BytesIO(client.get(f"/trails/{trail}/bundle", params=query).raise_for_status().content)


def members_of(bundle):
    with zipfile.ZipFile(bundle) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def saved(path, members):
    with zipfile.ZipFile(path, "w") as bundle:
        for name, content in members.items():
            bundle.writestr(name, content)
    return path
