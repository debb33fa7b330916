-- Wireshark dissectors for PSTP's two frames, PPDU and HPDU, and for the Poli VLAN tag.
--
-- A PPDU shares its LLC address with IEEE BPDUs, and an HPDU its EtherType with IPv4. To own those table
-- entries would put Lua in front of all such traffic, and make it depend on these protocols being
-- enabled. So a heuristic sees each Ethernet frame first, and borrows the entry for our frames alone.

local TPID_POLI = 0x8200
local TPIDS = { [0x8100] = true, [0x88a8] = true, [TPID_POLI] = true }
local TYPE_IPV4 = 0x0800
local MAX_802_3_LENGTH = 1500
local BRIDGE_SAP = 0x42
local PPDU_BYTES = 39

local ethertypes = DissectorTable.get("ethertype")
local saps = DissectorTable.get("llc.dsap")
local llc = Dissector.get("llc")

local ppdu = Proto("ppdu", "Poli Spanning Tree Protocol Data Unit")
local hpdu = Proto("hpdu", "Poli Hello Protocol Data Unit")
local poli = Proto("poli", "Poli VLAN Tag")

local function holds(tvb, at, hex)
  local length = #hex / 2
  return tvb:len() >= at + length and tvb(at, length):bytes():tohex() == hex
end

-- Lends `proto` the entry `key` of `entries` for each frame to `destination` that has the bytes
-- `signature` at `offset` from its EtherType. Returns the function that gives the entry back.
local function borrow(proto, entries, key, destination, offset, signature)
  local owner
  local function give_back()
    if owner then entries:add(key, owner) end
    owner = nil
  end
  proto:register_heuristic("eth", function(tvb)
    give_back()
    if tvb:len() < 14 or not holds(tvb, 0, destination) then return false end
    local type_at = TPIDS[tvb(12, 2):uint()] and 16 or 12
    if holds(tvb, type_at + offset, signature) then owner = entries:get_dissector(key) end
    if owner then entries:add(key, proto) end
    -- The frame is still Ethernet's to dissect.
    return false
  end)
  return give_back
end

-- PPDU

local ppdu_fields = {
  protocol = ProtoField.uint16("ppdu.protocol", "Protocol", base.HEX),
  version = ProtoField.uint8("ppdu.version", "Version"),
  type = ProtoField.uint8("ppdu.type", "Type", base.HEX),
  sequence = ProtoField.uint32("ppdu.sequence", "Sequence"),
  flags = ProtoField.uint8("ppdu.flags", "Flags", base.HEX),
  root = ProtoField.string("ppdu.root", "Root ID"),
  root_priority = ProtoField.uint16("ppdu.root.priority", "Priority"),
  root_address = ProtoField.ether("ppdu.root.address", "Address"),
  cost = ProtoField.uint32("ppdu.cost", "Root path cost"),
  bridge = ProtoField.string("ppdu.bridge", "Bridge ID"),
  bridge_priority = ProtoField.uint16("ppdu.bridge.priority", "Priority"),
  bridge_address = ProtoField.ether("ppdu.bridge.address", "Address"),
  port = ProtoField.uint16("ppdu.port", "Port ID", base.HEX),
  port_priority = ProtoField.uint8("ppdu.port.priority", "Priority"),
  port_number = ProtoField.uint16("ppdu.port.number", "Number", base.DEC, nil, 0x0fff),
  message_age = ProtoField.double("ppdu.message_age", "Message age (s)"),
  max_age = ProtoField.double("ppdu.max_age", "Max age (s)"),
  hello = ProtoField.double("ppdu.hello", "Hello time (s)"),
  forward_delay = ProtoField.double("ppdu.forward_delay", "Forward delay (s)"),
}
ppdu.fields = ppdu_fields

local too_short = ProtoExpert.new(
  "ppdu.short", "The PPDU is cut short", expert.group.MALFORMED, expert.severity.ERROR)
local whole_seconds = ProtoExpert.new(
  "ppdu.whole_seconds", "The timers are in whole seconds, not 1/256 s",
  expert.group.PROTOCOL, expert.severity.NOTE)
ppdu.experts = { too_short, whole_seconds }

-- Returns the ID as treeswitch writes it.
local function add_bridge_id(tree, name, range)
  local id = range(0, 2):bytes():tohex(true) .. "." .. range(2, 6):bytes():tohex(true)
  local item = tree:add(ppdu_fields[name], range, id)
  item:add(ppdu_fields[name .. "_priority"], range(0, 2))
  item:add(ppdu_fields[name .. "_address"], range(2, 6))
  return id
end

local function add_timers(tree, range)
  -- No max age is under a second, so such a value comes from a sender that counts whole seconds.
  local max_age = range(2, 2):uint()
  local per_second = (max_age > 0 and max_age < 256) and 1 or 256
  if per_second == 1 then tree:add_tvb_expert_info(whole_seconds, range) end
  for index, name in ipairs({ "message_age", "max_age", "hello", "forward_delay" }) do
    local timer = range(2 * index - 2, 2)
    tree:add(ppdu_fields[name], timer, timer:uint() / per_second)
  end
end

local give_back_sap = borrow(ppdu, saps, BRIDGE_SAP, "0180C2000000", 2, "4242030002")

function ppdu.dissector(tvb, pinfo, root)
  give_back_sap()
  pinfo.cols.protocol = "PPDU"
  local tree = root:add(ppdu, tvb(0, math.min(tvb:len(), PPDU_BYTES)))
  if tvb:len() < PPDU_BYTES then
    tree:add_proto_expert_info(too_short)
    pinfo.cols.info = string.format("Cut short: %d of %d bytes", tvb:len(), PPDU_BYTES)
    return
  end
  tree:add(ppdu_fields.protocol, tvb(0, 2))
  tree:add(ppdu_fields.version, tvb(2, 1))
  tree:add(ppdu_fields.type, tvb(3, 1))
  tree:add(ppdu_fields.sequence, tvb(4, 4))
  tree:add(ppdu_fields.flags, tvb(8, 1))
  local root_id = add_bridge_id(tree, "root", tvb(9, 8))
  tree:add(ppdu_fields.cost, tvb(17, 4))
  local bridge_id = add_bridge_id(tree, "bridge", tvb(21, 8))
  local port = tree:add(ppdu_fields.port, tvb(29, 2))
  port:add(ppdu_fields.port_priority, tvb(29, 1), tvb(29, 1):bitfield(0, 4) * 16)
  port:add(ppdu_fields.port_number, tvb(29, 2))
  add_timers(tree, tvb(31, 8))
  pinfo.cols.info = string.format(
    "Seq %.0f: root %s cost %.0f from %s port %04x",
    tvb(4, 4):uint(), root_id, tvb(17, 4):uint(), bridge_id, tvb(29, 2):uint())
end

-- HPDU

local hpdu_marker = ProtoField.uint8("hpdu.marker", "Marker", base.HEX)
hpdu.fields = { hpdu_marker }

local give_back_ethertype = borrow(hpdu, ethertypes, TYPE_IPV4, "FFFFFFFFFFFF", 0, "0800FF")

function hpdu.dissector(tvb, pinfo, root)
  give_back_ethertype()
  pinfo.cols.protocol = "HPDU"
  pinfo.cols.info = "Hello"
  root:add(hpdu, tvb(0, 1)):add(hpdu_marker, tvb(0, 1))
end

-- Poli tag

local poli_fields = {
  extension = ProtoField.uint16("poli.extension", "VID extension", base.DEC, nil, 0xf000),
  vlan = ProtoField.uint16("poli.vlan", "VLAN", base.DEC, nil, 0x0fff),
  type = ProtoField.uint16("poli.type", "Type or length", base.HEX),
}
poli.fields = poli_fields

function poli.dissector(tvb, pinfo, root)
  if tvb:len() < 4 then return 0 end
  pinfo.cols.protocol = "Poli"
  local summary = string.format("VLAN %d, extension %d", tvb(0, 2):bitfield(4, 12), tvb(0, 2):bitfield(0, 4))
  pinfo.cols.info = summary
  local tree = root:add(poli, tvb(0, 4)):append_text(", " .. summary)
  tree:add(poli_fields.extension, tvb(0, 2))
  tree:add(poli_fields.vlan, tvb(0, 2))
  tree:add(poli_fields.type, tvb(2, 2))
  if tvb:len() == 4 then return end
  local inner_type, payload = tvb(2, 2):uint(), tvb(4):tvb()
  -- Wireshark marks a malformed payload itself. Without pcall it would report a Lua error as well.
  if inner_type <= MAX_802_3_LENGTH then
    pcall(llc.call, llc, payload, pinfo, root)
  else
    pcall(ethertypes.try, ethertypes, inner_type, payload, pinfo, root)
  end
end

ethertypes:add(TPID_POLI, poli)
