//! An MPS file that is not one of MIPLIB's pre-pack models is refused.

use crate::sandbox::Sandbox;

#[test]
fn any_other_mps_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "other.mps",
        "NAME other\nROWS\n N cost\n L limit\nCOLUMNS\n    x cost 1 limit 1\nRHS\n    rhs limit 4\nENDATA\n",
    );
    sandbox.run("race other.mps").fails(2, &["not one of MIPLIB's prepack models", "line 6", "\"x\""]);
    sandbox.write("partial.mps", "NAME other\nROWS\n N cost\n E row\nCOLUMNS\n    u(1,1) cost 1 row 1\nENDATA\n");
    sandbox.run("race partial.mps").fails(2, &["its rows are not those of the linearised model"]);
}
