"""An S3 bucket on a loopback port, as AWS shows it to a caller who may not list it."""

from tests.fakes.loopback import Loopback, Reply

_DENIED = Reply(403, b"<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>")


class UnlistableS3(Loopback):
    def __init__(self):
        super().__init__()
        self.objects = {}
        self.may_read = True

    def storage_url(self):
        return f"s3://key:secret@bucket/files?endpoint={self.url}&region=us-east-1"

    def serve(self, target, headers, body):
        return Reply(200, self.objects[target]) if self.may_read and target in self.objects else _DENIED

    def put(self, target, body):
        self.objects[target] = body
        return Reply(200)

    def delete(self, target):
        self.objects.pop(target, None)
        return Reply(204)
