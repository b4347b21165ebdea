from tests.support.released import missing_names


def test_every_released_name_can_be_imported_where_it_was(make_rig):
    make_rig("rpi-4")
    assert missing_names("charpanel") == []
