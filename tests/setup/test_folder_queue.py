from concurrent.futures import ThreadPoolExecutor
from queue import Empty

from kombu import Connection

from timetabling.serving.folder_queue import Transport


def test_an_eager_reader_gets_every_message_whole_and_once(tmp_path):
    folders = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(tmp_path))
    sent = [{"number": number, "padding": "x" * 20_000} for number in range(200)]

    def channel():
        return Connection("localhost", transport=Transport, transport_options=folders).channel()

    writer, reader, received = channel(), channel(), []
    with ThreadPoolExecutor() as pool:
        writing = pool.submit(lambda: [writer._put("runs", message) for message in sent])
        while not writing.done() or reader._size("runs"):
            try:
                received.append(reader._get("runs"))
            except Empty:
                continue
    assert sorted(received, key=lambda message: message["number"]) == sent
    assert list(tmp_path.iterdir()) == []
