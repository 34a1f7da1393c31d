import pytest
from support import everything

import mtplug


@pytest.mark.parametrize("stop", range(1, 7))
def test_resuming_after_any_iteration_changes_nothing(example, aligned, stop, tmp_path):
    ran = []
    options = {
        "translit": True,
        "checkpoint": tmp_path / "state",
        "hooks": [lambda table: ran.append(table.iteration)],
    }
    stopped = everything(mtplug.align(*example, stop_after=stop, **options))
    assert everything(mtplug.Aligner.load(tmp_path / "state").align(*example)) == stopped
    assert everything(mtplug.align(*example, **options)) == everything(aligned)
    assert ran == [1, 2, 3, 4, 5, 6]


def test_a_checkpoint_refuses_other_text_and_other_settings(example, aligned, tmp_path):
    mtplug.align(*example, checkpoint=tmp_path / "state", stop_after=1)
    with pytest.raises(mtplug.ModelError, match="other text"):
        mtplug.align(example[0][::-1], example[1][::-1], checkpoint=tmp_path / "state")
    with pytest.raises(mtplug.ModelError, match="schedule ibm1:1,ibm2:1,hmm:4, not hmm:2"):
        mtplug.align(*example, checkpoint=tmp_path / "state", schedule="hmm:2")
    aligned.aligner.save(tmp_path / "model")
    with pytest.raises(mtplug.ModelError, match="no checkpoint"):
        mtplug.align(*example, checkpoint=tmp_path / "model")
