%% core
% A pre-pack instance, as `prepack convert` writes it. The model comes first, and then its data.
%
% Choose what a few types of pack hold, and how many of each go to every store, so that the cost is least.
% Each solution is printed as one line of JSON, which `prepack check` takes as a plan:
%
%     minizinc --solver gecode --soln-sep "" --search-complete-msg "" model.mzn > plan.json

string: instance_name;
array[int] of string: item_names;
array[int] of string: store_names;
set of int: ITEMS = index_set(item_names);
set of int: STORES = index_set(store_names);

% The first pack types are fixed, and the rest are designed. A designed pack is filled exactly to a capacity.
int: pack_types;
int: fixed_types;
set of int: PACKS = 1..pack_types;
set of int: FIXED = 1..fixed_types;
set of int: DESIGNED = fixed_types + 1..pack_types;
array[FIXED, ITEMS] of int: fixed_contents;
set of int: capacities;

% These limits come from the rules for one store or one pack, or else from what an optimal plan can need.
array[ITEMS] of int: most_per_pack;
array[STORES] of int: most_copies;
array[STORES, ITEMS] of int: least_units;
array[STORES, ITEMS] of int: most_units;
array[STORES, ITEMS] of int: most_loose;

% All costs are multiplied by cost_scale, to make them whole. So the plan's cost is cost / cost_scale.
int: cost_scale;
array[PACKS] of int: handling_cost;
int: pack_type_cost;
int: loose_cost;
% No plan that costs more than this is considered.
int: most_cost;

% The decisions: what each pack holds, and the packs and the single units that each store gets.
array[PACKS, ITEMS] of var 0..max([0] ++ array1d(fixed_contents) ++ most_per_pack): contents;
array[STORES, PACKS] of var 0..max(most_copies): copies;
array[STORES, ITEMS] of var 0..max(most_loose): loose;

array[STORES, PACKS, ITEMS] of var 0..max(most_units): packed;
array[STORES, ITEMS] of var 0..max(most_units): units;
array[PACKS] of var bool: is_shipped = [exists(s in STORES)(copies[s, p] > 0) | p in PACKS];
array[DESIGNED] of var {0} union capacities: size;

constraint forall(p in FIXED, i in ITEMS)(contents[p, i] = fixed_contents[p, i]);

% A designed pack that no store gets stays empty.
constraint forall(p in DESIGNED)(
  size[p] = sum(i in ITEMS)(contents[p, i]) /\
  (size[p] > 0 <-> is_shipped[p]) /\
  forall(i in ITEMS)(contents[p, i] <= most_per_pack[i])
);

constraint forall(s in STORES, p in PACKS)(
  copies[s, p] <= most_copies[s] /\
  forall(i in ITEMS)(packed[s, p, i] = copies[s, p] * contents[p, i])
);

constraint forall(s in STORES, i in ITEMS)(
  units[s, i] = loose[s, i] + sum(p in PACKS)(packed[s, p, i]) /\
  units[s, i] >= least_units[s, i] /\
  units[s, i] <= most_units[s, i] /\
  loose[s, i] <= most_loose[s, i]
);

constraint redundant_constraint(forall(s in STORES, p in DESIGNED)(
  sum(i in ITEMS)(packed[s, p, i]) = copies[s, p] * size[p]
));

% The designed packs can be listed in any order, so the first store gets most of the first.
constraint symmetry_breaking_constraint(forall(p in DESIGNED where p < pack_types)(copies[1, p] >= copies[1, p + 1]));

% What each store's shortage and excess of each item cost. It is defined below.
array[STORES, ITEMS] of var 0..most_cost: mismatch_cost;

var 0..most_cost: cost;
constraint cost =
  sum(mismatch_cost) +
  sum(s in STORES, p in PACKS)(handling_cost[p] * copies[s, p]) +
  sum(p in PACKS)(pack_type_cost * is_shipped[p]) +
  sum(s in STORES, i in ITEMS)(loose_cost * loose[s, i]);

%% certain demand
% Demand is net of the stores' stock. It is counted in steps, of which a unit has steps_per_unit, and so are its costs.
int: steps_per_unit;
array[STORES, ITEMS] of int: demand;
array[ITEMS] of int: understock_cost;
array[ITEMS] of int: overstock_cost;

constraint forall(s in STORES, i in ITEMS)(
  let {
    var int: excess = steps_per_unit * units[s, i] - demand[s, i];
  } in mismatch_cost[s, i] = understock_cost[i] * max(0, -excess) + overstock_cost[i] * max(0, excess)
);

%% uncertain demand
% Demand is uncertain, so a table has the expected cost of each number of units. No unit beyond the table sells.
int: table_units;
array[STORES, ITEMS, 0..table_units] of int: expected_cost;
array[ITEMS] of int: overstock_cost;

constraint forall(s in STORES, i in ITEMS)(
  mismatch_cost[s, i] =
    [expected_cost[s, i, u] | u in 0..table_units][1 + min(units[s, i], table_units)] +
    overstock_cost[i] * max(0, units[s, i] - table_units)
);

%% groups
% A designed pack that holds any item of a group, such as a colour, holds the min_per_pack of all its items.
array[ITEMS] of int: group_of;
array[ITEMS] of int: min_per_pack;
bool: mix_groups;
set of int: GROUPS = 1..max(group_of);

constraint forall(p in DESIGNED)(
  let {
    array[GROUPS] of var bool: holds = [exists(i in ITEMS where group_of[i] = g)(contents[p, i] > 0) | g in GROUPS];
  } in forall(i in ITEMS)(contents[p, i] >= min_per_pack[i] * holds[group_of[i]]) /\ (mix_groups \/ sum(holds) <= 1)
);

%% weight
% The weights are in a unit that makes them whole.
array[ITEMS] of int: weight;
int: max_pack_weight;

constraint forall(p in DESIGNED)(sum(i in ITEMS)(weight[i] * contents[p, i]) <= max_pack_weight);

%% types per store
int: max_types_per_store;

constraint forall(s in STORES)(sum(p in PACKS)(copies[s, p] > 0) <= max_types_per_store);

%% capped cost
% Here most_cost is the largest number that Gecode has, and a valid plan may cost more. A 64-bit solver can take more.
constraint trace("If this model is unsatisfiable, it may only be that every plan costs more than most_cost.\n", true);

%% search
solve :: int_search(array1d(contents) ++ array1d(copies) ++ array1d(loose), dom_w_deg, indomain_split) minimize cost;

% The field that the cost is printed in. It is not `objective` if expected costs had to be rounded to fit 32 bits.
string: cost_field;

function string: json_rows(array[int] of string: rows) = "[" ++ join(", ", rows) ++ "]";

output let {
  array[int] of int: listed = [p | p in PACKS where p in FIXED \/ fix(is_shipped[p])];
} in [
  "{\"" ++ cost_field ++ "\": " ++ if cost_scale = 1 then show(cost) else show(fix(cost) / cost_scale) endif,
  ", \"packs\": " ++ json_rows([show([fix(contents[p, i]) | i in ITEMS]) | p in listed]),
  ", \"allocation\": " ++ json_rows([show([fix(copies[s, p]) | p in listed]) | s in STORES]),
  if max(most_loose) = 0 then ""
  else ", \"loose\": " ++ json_rows([show([fix(loose[s, i]) | i in ITEMS]) | s in STORES]) endif,
  "}\n"
];

