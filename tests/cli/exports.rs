//! Look-alikes of what shops and tills export, and files that are no demand at all.

use crate::sandbox::{Sandbox, root};

const SETTINGS: &str = "--capacities 4 --max-pack-types 2 --understock-cost 10 --overstock-cost 1";

/// The demand that `convert` reads, as a text such as `Leeds: S=1 M=2; York: M=3`.
fn demand(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.run(&format!("convert {arguments} -o out.json {SETTINGS}")).ok();
    let instance = sandbox.json("out.json");
    let store = |store: &serde_json::Value| {
        let cells = instance["items"].as_array().unwrap().iter().zip(store["demand"].as_array().unwrap());
        let cells = cells
            .filter(|&(_, units)| *units != 0)
            .map(|(item, units)| format!(" {}={units}", item["name"].as_str().unwrap()));
        format!("{}:{}", store["name"].as_str().unwrap(), cells.collect::<String>())
    };
    instance["stores"].as_array().unwrap().iter().map(store).collect::<Vec<_>>().join("; ")
}

#[test]
fn each_system_s_sales_are_read_without_a_flag() {
    let sandbox = Sandbox::new();
    for (system, text, wanted) in [
        (
            "Shopify's sales by variant",
            "Product title,Product variant title,Product variant SKU,Net items sold,Gross sales,Returns,Total sales\n\
             Tee,Moss / S,T1,4,80.00,0,80.00\nTee,Moss / M,T2,6,140.00,-20.00,120.00\nMug,Default Title,M1,2,9.00,0,9.00",
            "order: Tee-Moss-S=4 Tee-Moss-M=6 Mug-One size=2",
        ),
        (
            "Square's item details",
            "Date,Time,Category,Item,Qty,Price Point Name,SKU,Gross Sales,Transaction ID,Event Type,Location,Customer Name,Unit,Count\n\
             2026-03-02,10:01:00,Tops,Tee,2.0,\"Moss, Small\",,$40.00,a1,Payment,Bath,,ea,2\n\
             2026-03-02,10:09:00,Tops,Tee,1.0,\"Moss, Large\",,$20.00,a2,Payment,York,,ea,1\n\
             2026-03-03,11:00:00,Tops,Tee,-1.0,\"Moss, Small\",,-$20.00,a3,Refund,Bath,,ea,-1",
            "Bath: Moss-Small=1; York: Moss-Large=1",
        ),
        (
            "WooCommerce's variations",
            "Product / Variation title,SKU,Items sold,N. Revenue,Orders,Status,Stock\n\
             \"Tee - Red, Large\",t-r-l,7,140,5,In stock,12\n\"Tee - Red, Small\",t-r-s,3,60,3,Out of stock,0",
            "order: Red-Large=7 Red-Small=3",
        ),
        (
            "WooCommerce's orders",
            "Order Number,Order Status,Order Date,Email (Billing),City (Billing),Item #,Item Name,Product Variation,Quantity,Item Cost\n\
             71,Completed,2026-03-02 10:01,a@example.org,Bath,1,Tee,Size: M | Color: Red,2,20\n,,,,,2,Tee,Size: L | Color: Red,1,20\n\
             72,Refunded,2026-03-03 12:30,b@example.org,York,1,Tee,Size: M | Color: Red,5,20\n,,,,,2,Tee,Size: L | Color: Red,4,20",
            "order: Red-M=2 Red-L=1",
        ),
        (
            "Lightspeed's ledger",
            "Date,Receipt Number,Line Type,Customer Name,Quantity,Total,Details,Register,Status,Sku\n\
             2026-03-02 10:01:00,1,Sale,,3,60,2 X Tee / Red / M + 1 X Tee / Red / L,Main,CLOSED,\n\
             2026-03-02 10:01:00,1,Sale Line,,2,40,Tee / Red / M,,,10001\n2026-03-02 10:01:00,1,Sale Line,,1,20,Tee / Red / L,,,10002\n\
             2026-03-02 10:01:00,1,Payment,,,60,Cash,,,\n2026-03-03 09:00:00,2,Sale,,4,80,4 X Tee / Red / M,Main,VOIDED,\n\
             2026-03-03 09:00:00,2,Sale Line,,4,80,Tee / Red / M,,,10001",
            "order: Red-M=2 Red-L=1",
        ),
        (
            "Odoo's orders",
            "Order Reference,Customer,Order Date,Status,Order Lines/Product,Order Lines/Quantity,Order Lines/Delivery Quantity\n\
             S01,Bath,2026-03-02 10:01:00,Sales Order,\"[T1] Tee (M, Red)\",6,2\n,,,,\"[T2] Tee (L, Red)\",4,4\n\
             S02,York,2026-03-03 10:01:00,Cancelled,\"[T1] Tee (M, Red)\",9,0\n,,,,\"[T2] Tee (L, Red)\",9,0\n\
             S03,York,2026-03-04 10:01:00,Sales Order,\"[T1] Tee (M, Red)\",1,1",
            "Bath: Red-M=6 Red-L=4; York: Red-M=1",
        ),
        (
            "a form",
            "ID,Start time,Email,Name,What size of T-shirt would you like?,Any allergies?\n\
             1,10/9/2026 11:02,anonymous,,M,Nuts\n2,10/9/2026 11:40,anonymous,,L,None\n3,10/9/2026 12:02,anonymous,,M,None",
            "order: M=2 L=1",
        ),
    ] {
        sandbox.write("export.csv", text);
        assert_eq!(demand(&sandbox, "export.csv"), wanted, "{system}");
    }
}

#[test]
fn each_system_s_stock_is_taken_off_without_a_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("need.csv", "Store,Colour,M,L\nBath,Red,9,9\nYork,Red,9,9\n");
    for (system, text) in [
        (
            "Square",
            "Token,Item Name,Variation Name,SKU,Price,Current Quantity Bath,New Quantity Bath,Current Quantity York,New Quantity York\n\
             a,Tee,\"Red, M\",T1,20.00,1,,3,\nb,Tee,\"Red, L\",T2,20.00,2,,4,",
        ),
        (
            "Lightspeed",
            "handle,sku,name,variant_option_one_name,variant_option_one_value,variant_option_two_name,variant_option_two_value,\
             retail_price,inventory_Bath,reorder_point_Bath,inventory_York\ntee,1001,Tee,Colour,Red,Size,M,20,1,5,3\ntee,1002,Tee,Colour,Red,Size,L,20,2,5,4",
        ),
        (
            "Odoo",
            "Location,Product,Inventoried Quantity,Reserved Quantity,Counted Quantity\nBath,\"Tee (M, Red)\",1,1,0\n\
             Bath,\"Tee (L, Red)\",2,0,0\nYork,\"Tee (M, Red)\",3,0,0\nYork,\"Tee (L, Red)\",4,2,0",
        ),
    ] {
        sandbox.write("stock.csv", text);
        assert_eq!(
            demand(&sandbox, "need.csv --stock stock.csv"),
            "Bath: Red-M=8 Red-L=7; York: Red-M=6 Red-L=5",
            "{system}"
        );
    }
}

#[test]
fn a_question_shows_values_and_inspect_says_why() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "Order,Till,Size,Qty\n1,Bath,S,1\n2,York,S,2\n3,Bath,M,2\n4,Bath,S,1\n");
    sandbox.run("inspect a.csv").fails(2, &["\"Till\" (Bath, York)", "--store-column", "--one-order"]);
    assert_eq!(demand(&sandbox, "a.csv --one-order"), "order: S=4 M=2");
    sandbox.run("inspect a.csv --one-order --store-column Till").fails(2, &["cannot be given beside"]);
    assert!(sandbox.run("inspect a.csv --one-order").ok().stdout.contains("its header says so; its values are sizes"));
}

#[test]
fn a_wrong_file_is_called_what_it_is() {
    let sandbox = Sandbox::new();
    for (bytes, what) in [
        (&b"\x89PNG\r\n\x1a\n\0\0"[..], "an image"),
        (b"\x09\x04\x06\x00\0\0\x10\0", "Excel 4 or older"),
        (b"Name,Phone,Email\nA. Reader,0123 456,a@example.org\n", "a list of contacts"),
        (b"Store,S,M,L\n", "an empty template"),
    ] {
        sandbox.write("file.csv", bytes);
        sandbox.run("inspect file.csv").fails(2, &[what]);
    }
}

#[test]
fn inspect_shows_sales_of_more_items_than_an_instance_may_have() {
    let sandbox = Sandbox::new();
    let rows: String = (0..2_100).map(|style| format!("2026-01-05,Bath,Y{style},M,{}\n", 1 + style / 2_099)).collect();
    sandbox.write("sales.csv", format!("Date,Store,Style,Size,Units\n{rows}"));
    let shown = sandbox.run("inspect sales.csv").ok().stdout;
    assert!(shown.starts_with("1 store, 2100 items, 2101 units") && shown.contains("Y2099"), "{shown}");
}

#[test]
fn a_batch_plans_every_kind_of_workbook_and_names_what_it_skips() {
    let sandbox = Sandbox::new();
    for name in ["old-excel.xls", "open-document.ods"] {
        sandbox.write(&format!("in/{name}"), std::fs::read(root().join("tests/sheets/kinds").join(name)).unwrap());
    }
    sandbox.write("in/terms.pdf", "%PDF-1.4");
    let said = sandbox.run(&format!("batch in -o out --work-limit 2000 {SETTINGS}")).ok().stderr;
    assert!(said.contains("skipped") && said.contains("terms.pdf"), "{said}");
    assert_eq!(sandbox.list("out").iter().filter(|name| name.ends_with(".plan.json")).count(), 2);
}

#[test]
fn dates_of_delivery_are_no_past_sales() {
    let sandbox = Sandbox::new();
    sandbox
        .write("due.csv", "Store,Delivery date,Size,Qty\nAsh,2027-03-01,S,6\nAsh,2027-03-08,S,6\nElm,2027-03-15,M,6\n");
    assert!(!sandbox.run("inspect due.csv").ok().stdout.contains("--forecast"));
    assert!(sandbox.run("forecast due.csv -o out.json").ok().stderr.contains("dates of delivery"));
}

#[test]
fn a_store_that_closed_is_seen_to_have_however_the_weeks_are_spelled() {
    let sandbox = Sandbox::new();
    type Spelling = fn(jiff::civil::Date) -> String;
    let spellings: [(&str, Spelling); 5] = [
        ("Date", |day| day.strftime("%-d-%b").to_string()),
        ("Date", |day| day.strftime("%y-%m-%d").to_string()),
        ("Date", |day| day.strftime("%a %b %d 00:00:00 UTC %Y").to_string()),
        ("Year,Week", |day| day.strftime("FY%g,%V").to_string()),
        ("Week", |day| day.strftime("%G%-V").to_string()),
    ];
    for (header, spell) in spellings {
        let week = |week: i32| {
            let day = spell(jiff::civil::date(2025, 10, 6) + jiff::Span::new().weeks(week));
            ["Ash", "Elm"]
                .iter()
                .take(if week < 13 { 2 } else { 1 })
                .map(|store| format!("{day},{store},M,9\n"))
                .collect::<String>()
        };
        sandbox.write("sales.csv", format!("{header},Store,Size,Units\n{}", (0..26).map(week).collect::<String>()));
        let said = sandbox.run("forecast sales.csv -o out.json").ok().stderr;
        assert!(said.contains("(\"Elm\") stopped selling"), "{header}: {said}");
    }
}

#[test]
fn an_encoding_may_go_by_the_name_that_windows_or_python_gives_it() {
    let sandbox = Sandbox::new();
    for (name, encoding) in
        [("cp932", encoding_rs::SHIFT_JIS), ("cp936", encoding_rs::GBK), ("utf-8-sig", encoding_rs::UTF_8)]
    {
        sandbox.write("a.csv", encoding.encode("Store,S,M\n山,1,2\n").0);
        assert_eq!(demand(&sandbox, &format!("a.csv --encoding {name}")), "山: S=1 M=2");
    }
}

#[test]
fn rows_of_other_figures_are_never_added_to_the_sales_in_silence() {
    let sandbox = Sandbox::new();
    let head = "Date,Store,Size,Kind,Qty\n2026-03-02,A,S,Sale,2\n2026-03-09,A,M,Sale,3\n";
    for other in ["Goods Received", "Budget", "Stock Units"] {
        sandbox.write("mixed.csv", format!("{head}2026-03-09,A,M,{other},40"));
        sandbox.run("inspect mixed.csv").fails(2, &["marks rows of different figures", "--only-rows"]);
        assert_eq!(demand(&sandbox, "mixed.csv --only-rows kind=sale"), "A: S=2 M=3");
    }
    for below in ["\n,,\nLast year,,\nC,1,1", "\n\nStock on hand\nStore,S,M\nA,9,9", "\n\nMore\nStore,S,M\nC,9,9"] {
        sandbox.write("two.csv", format!("Store,S,M\nA,1,2\nB,3,4{below}"));
        sandbox.run("inspect two.csv").fails(2, &["row 5: another table begins here"]);
    }
    sandbox.write("held.csv", "Location,Size,Inventoried Quantity,Reserved Quantity\nA,S,9,1\nA,M,8,1");
    sandbox.run("inspect held.csv").fails(2, &["could be the demand"]);
}

#[test]
fn a_pivot_of_variants_and_a_databases_abbreviations_are_read() {
    let sandbox = Sandbox::new();
    let pivot = "Product,Qty Ordered\nTotal,10\nBath,3\n\"Tee (Red, S)\",1\n\"Tee (Red, M)\",2\nYork,7\n\"Tee (Red, S)\",3\n\"Tee (Red, M)\",4";
    let database = "TXN_DT,DOORWAY_ID,SIZE_CD,SLS_UNITS,VOID_FLG\n2026-03-02,11,S,1,N\n2026-03-02,12,S,2,N\n2026-03-02,11,M,3,N\n2026-03-03,12,M,9,Y";
    for (text, flags, wanted) in [
        (pivot, "", "Bath: Red-S=1 Red-M=2; York: Red-S=3 Red-M=4"),
        (database, "--store-column DOORWAY_ID", "11: S=1 M=3; 12: S=2"),
    ] {
        sandbox.write("export.csv", text);
        assert_eq!(demand(&sandbox, &format!("export.csv {flags}")), wanted);
    }
    sandbox.run("inspect export.csv").fails(2, &["DOORWAY_ID", "might name the stores"]);
}

#[test]
fn a_row_of_sums_is_no_line_of_the_last_order_and_any_dash_parts_a_name() {
    let sandbox = Sandbox::new();
    let header = "Name,Financial Status,Created at,Lineitem quantity,Lineitem name,Location";
    let orders = "#1,paid,2026-03-01,3,Tee – Red / S,Bath\n#2,paid,2026-03-02,1,Tee - Red / M,York\n#3,paid,2026-03-03,2,Tee - Red / S,Bath";
    sandbox.write("export.csv", format!("{header}\n{orders}\nTotal,,,6,,"));
    assert_eq!(demand(&sandbox, "export.csv"), "Bath: Red-S=5; York: Red-M=1");
}

#[test]
fn columns_that_are_headed_alike_are_told_apart_by_how_they_vary() {
    let sandbox = Sandbox::new();
    for (what, text, wanted) in [
        (
            "a colour's code that is seldom filled in",
            "Store,Colour code,Colour,Size,Qty\nA,,Red,S,1\nA,,Sand,S,2\nA,07,Moss,S,3",
            "A: Red-S=1 Sand-S=2 Moss-S=3",
        ),
        (
            "an item's supply, on each of its rows",
            "SHOP_ID,SIZE_CD,ALLOCATED_QTY,SUPPLY_QTY\nA,S,1,3\nB,S,2,3\nA,M,4,9\nB,M,5,9\nA,L,1,2\nB,L,1,2",
            "A: S=1 M=4 L=1; B: S=2 M=5 L=1",
        ),
        (
            "refunds beside the units, and an option's name before each size",
            "Order ID,Product Name,Product Variation,Quantity,Quantity (Refunded)\n7,Tee,Pick a size:: M,2,0\n8,Tee,Pick a size:: L,1,0",
            "order: M=2 L=1",
        ),
        (
            "years in a column without a header",
            "Invoice,Date,Shop,Size,,Month\n51,2025-12-30,A,9,2025,12\n52,2026-01-02,A,9,2026,1\n53,2026-01-02,B,10,2026,1",
            "A: 9=2; B: 10=1",
        ),
    ] {
        sandbox.write("export.csv", text);
        assert_eq!(demand(&sandbox, "export.csv"), wanted, "{what}");
    }
}

#[test]
fn a_form_s_answers_are_counted_once_whatever_stands_beside_them() {
    let sandbox = Sandbox::new();
    let people =
        |first: usize| String::from_iter((first..12).map(|n| format!("\nGuest {n},{},,,", ["S", "M", "M"][n % 3])));
    for (what, text, wanted) in [
        ("a tally across", format!("Name,Shirt Size,S,M,Total\nGuest 0,S,4,8,12{}", people(1)), "order: S=4 M=8"),
        (
            "a tally down",
            format!("Name,Shirt Size,,Size,Count\nGuest 0,S,,S,4\nGuest 1,M,,M,8{}", people(2)),
            "order: S=4 M=8",
        ),
        (
            "grids",
            "Timestamp,Tees [S],Tees [M],Hoodies [S],Hoodies [M]\n1/3/2026 18:25,1,,,2\n1/3/2026 19:02,2,1,,"
                .to_owned(),
            "order: Tees-S=3 Tees-M=1 Hoodies-M=2",
        ),
        ("names alone", "Product\nTee - S\nTee - M\nTee - M\nTee - S\nTee - M".to_owned(), "order: S=2 M=3"),
    ] {
        sandbox.write("export.csv", text);
        assert_eq!(demand(&sandbox, "export.csv"), wanted, "{what}");
    }
    let answers = ["S", "M", "M", "L", "M", "L", "T-shirt: M", "Large if you have it left", "XL please", "size 3x"];
    sandbox.write(
        "typed.csv",
        format!("Date,Shirt size{}", answers.map(|answer| format!("\n2026-03-01,{answer}")).concat()),
    );
    let said = sandbox.run("inspect typed.csv").ok().stdout;
    assert!(said.contains("10 units") && said.contains("1 sentence among the sizes"), "{said}");
}

#[test]
fn a_list_of_garments_with_prices_is_no_suitcase_and_its_types_are_no_stores() {
    let sandbox = Sandbox::new();
    let styles = [("Tee", "Top"), ("Polo", "Top"), ("Vest", "Top"), ("Chino", "Leg"), ("Cord", "Leg")];
    let rows = styles.map(|(style, kind)| format!("\n{style},{kind},9.50,S,1\n{style},{kind},9.50,M,2"));
    sandbox.write("list.csv", format!("Product,Type,Price,Size,Qty{}", rows.concat()));
    assert!(demand(&sandbox, "list.csv").starts_with("order: Tee-S=1 Tee-M=2 Polo-S=1"));
}

#[test]
fn a_word_cancels_a_row_only_where_it_speaks_of_the_sale() {
    let sandbox = Sandbox::new();
    for (header, [one, other], units, wanted) in [
        ("Customer type", ["First-time", "Returning"], 1, "order: M=4"),
        ("Product status", ["active", "draft"], 1, "order: M=4"),
        ("Status", ["paid", "draft"], 1, "order: M=3"),
        ("Status", ["paid", "refunded"], 1, "order: M=3"),
        ("Status", ["paid", "refunded"], -1, "order: M=2"),
    ] {
        sandbox
            .write("export.csv", format!("Date,{header},Size,Qty\n2026-03-01,{one},M,3\n2026-03-02,{other},M,{units}"));
        assert_eq!(demand(&sandbox, "export.csv"), wanted, "{header}: {other}");
    }
}

#[test]
fn stores_are_told_apart_by_the_column_that_names_them_best() {
    let sandbox = Sandbox::new();
    for (text, wanted) in [
        ("Point of Sale,Size,Qty\nBath,S,3\nYork,S,5", "Bath: S=3; York: S=5"),
        ("Store No,Store Name,Size,Qty\n101,Bath,S,3\n102,Bath,S,5\n103,York,S,1", "101: S=3; 102: S=5; 103: S=1"),
        (
            "Product title,Variant title,POS location,Net quantity\nTee,Red / S,Bath,3\nTee,Red / S,,5",
            "Bath: Red-S=3; No store: Red-S=5",
        ),
    ] {
        sandbox.write("export.csv", text);
        assert_eq!(demand(&sandbox, "export.csv"), wanted);
    }
}

#[test]
fn whole_orders_in_a_cell_are_refused_and_a_count_of_guests_is_asked_about() {
    let sandbox = Sandbox::new();
    sandbox.write("orders.csv", "Order #,Product(s),Items sold\n1,\"2× Tee - S, 1× Tee - M\",3\n2,1× Tee - L,1");
    sandbox.run("inspect orders.csv").fails(2, &["holds whole orders"]);
    sandbox.write(
        "form.csv",
        "Timestamp,Size,How many guests come?\n3/14/2026 10:00,S,3\n3/14/2026 11:00,M,0\n3/15/2026 9:00,M,3",
    );
    sandbox.run("inspect form.csv").fails(2, &["could be the demand"]);
}

#[test]
fn a_catalogue_with_its_stock_is_matched_to_the_sales() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "need.csv",
        "Store,Style,Colour,Size,Qty\nBath,Sea Tee,Red,S,5\nBath,Sea Tee,Red,M,5\nYork,Sea Tee,Red,S,5",
    );
    for (system, text) in [
        (
            "Square",
            "Reference Handle,Item Name,SKU,Option Name 1,Option Value 1,Option Name 2,Option Value 2,\
             Current Quantity Bath,Current Quantity York\n\
             #t-red-s,Sea Tee,T-RED-S,Color,Red,Size,S,1,3\n#t-red-m,Sea Tee,T-RED-M,Color,Red,Size,M,2,0",
        ),
        (
            "Lightspeed",
            "handle,name,variant_option_one_name,variant_option_one_value,variant_option_two_name,variant_option_two_value,\
             track_inventory,inventory_Bath,inventory_York\nsea-tee,Sea Tee,Color,Red,Size,S,1,1,3\nsea-tee,Sea Tee,Color,Red,Size,M,1,2,0",
        ),
        (
            "Odoo",
            "Location,Product,Inventoried Quantity\nBath/Stock,\"Sea Tee (Red, S)\",1\nBath/Stock,\"Sea Tee (Red, M)\",2\n\
             York/Stock,\"Sea Tee (Red, S)\",3",
        ),
    ] {
        sandbox.write("held.csv", text);
        assert_eq!(demand(&sandbox, "need.csv --stock held.csv"), "Bath: Red-S=4 Red-M=3; York: Red-S=2", "{system}");
    }
}

#[test]
fn sales_are_dated_by_when_they_happened() {
    let sandbox = Sandbox::new();
    let weeks = ["Oct", "Nov", "Dec"].iter().flat_map(|month| (1..5).map(move |week| format!("2025,{month},{week}")));
    for (header, periods, range) in [
        (
            "Week,Launch date",
            vec!["2026-W10,2024-09-01".to_owned(), "2026-W11,2024-09-01".to_owned()],
            "2026-03-02 to 2026-03-09",
        ),
        ("Year,Month,Week", weeks.collect(), "2025-10-01 to 2025-12-01"),
    ] {
        let rows = String::from_iter(periods.iter().map(|period| format!("\n{period},A,S,2\n{period},B,M,3")));
        sandbox.write("dated.csv", format!("{header},Store,Size,Qty{rows}"));
        let said = sandbox.run(&format!("forecast dated.csv {SETTINGS} -o out.json")).ok();
        assert!((said.stdout + &said.stderr).contains(range), "{header}");
    }
}
