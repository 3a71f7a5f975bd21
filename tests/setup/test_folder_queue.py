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


def test_what_a_power_cut_left_empty_holds_up_no_message(tmp_path):
    folders = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(tmp_path))
    for name in ("celery.exchange", "0_lost.celery.msg"):
        (tmp_path / name).touch()
    with Connection("localhost", transport=Transport, transport_options=folders) as broker:
        queue = broker.SimpleQueue("celery", no_ack=True)
        queue.put({"run": 7})
        assert queue.get_nowait().payload == {"run": 7}
    assert [path.name for path in tmp_path.iterdir()] == ["celery.exchange"]
