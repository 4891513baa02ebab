//! The cargo family through the command line.

use serde_json::json;

use crate::sandbox::Sandbox;

#[test]
fn a_headed_sheet_gets_a_checked_plan_in_loading_order_with_pictures() {
    let sandbox = Sandbox::new();
    let plan = sandbox.plan("race freight.csv -o plan.json -o plan.html -o plan.svg", 0.3);
    sandbox.run("check freight.csv plan.json").ok();
    let loads = plan["containers"].as_array().unwrap().iter().map(|load| load["boxes"].as_array().unwrap());
    assert_eq!(loads.clone().map(Vec::len).sum::<usize>(), 25);
    assert!(loads.clone().all(|boxes| boxes.is_sorted_by_key(|placed| placed["min"][2].as_u64())));
    assert_eq!(sandbox.read("plan.html").matches("stroke-dasharray").count(), 2 * loads.len());
    sandbox.edit("plan.json", "bad.json", |plan| drop(plan["containers"][0]["boxes"].as_array_mut().unwrap().pop()));
    sandbox.run("check freight.csv bad.json").fails(1, &["invalid plan"]);
}

#[test]
fn every_input_form_gives_the_same_boxes() {
    let sandbox = Sandbox::new();
    let expected = json!([{"name": "box-0", "length": 1200, "width": 800, "height": 905, "weight": 31.5, "fragile": true, "upright": ["height"]}]);
    for text in [
        "1200;800;905;31,5;0;0;1;1;0\r\n",
        "Shipment 7\n\nlength_cm;WIDTH [m];Height mm;Weight (g);Fragile;This way up\n120;0,8;905;31500;Yes;x\n",
        "L,W,H,Kg,Pcs,Stackable,Upright\n1200,800,905,31.5,1,no,yes\n",
        "l,w,h,kg,l+,w+,h+,fragile\n1200,800,905,31.5,0,0,1,1\n",
    ] {
        sandbox.write("boxes.csv", text);
        sandbox.run("convert boxes.csv -o out.json").ok();
        assert_eq!(sandbox.json("out.json")["boxes"], expected, "{text}");
    }
    for (text, fault) in [
        ("length (in),width (in),height (in),weight\n1,1,1,1\n", "cell A1 (row 1, column 1): the unit \"in\""),
        ("length (cm),width,height,weight\n1,1,1,1\n", "cell B1 (row 1, column 2): the sides' units are in doubt"),
        ("length,width,height,weight,unit\n1,1,1,1,cm\n", "cell E2 (row 2, column 5): a column of units"),
        ("Length,Width,Hieght,Weight\n1,1,1,1\n", "there is no column \"height\""),
        ("length,width,height,weight\n1,1,,1\n", "cell C2 (row 2, column 3): the height is missing"),
        ("length,width,height,weight,fragile\n1,1,1,1,maybe\n", "cell E2"),
        ("1;1;1;1;1;1;1;0;0\n1;1;1;1\n", "row 2: there are 4 values"),
    ] {
        sandbox.write("boxes.csv", text);
        sandbox.run("race boxes.csv").fails(2, &[fault]);
    }
}

#[test]
fn own_containers_have_costs_and_counts_and_a_box_that_fits_none_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "containers.csv",
        "name,length,width,height,max weight,cost,count\nvan,3000,1700,1800,1400,80.5,1\ncrate,1300,900,1000,400,45,\n",
    );
    assert_eq!(sandbox.plan("race freight.csv --containers containers.csv", 1.0)["objective"], 80.5);
    sandbox.write("containers.json", r#"[{"name": "LD1", "max_weight": 100}]"#);
    sandbox.run("race freight.csv --containers containers.json").fails(3, &["box \"pump\"", "it weighs 310"]);
}
