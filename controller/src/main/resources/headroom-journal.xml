<?xml version="1.0" encoding="UTF-8"?>
<!--
  The journal's records. A batch (see BatchFormat) holds them back to back: each is a message header, which carries
  the format version, and one message. A kind is the code of a Change.Kind.
  A path is laid out as in the wire protocol of the same version, so in version 1 a descriptor has no M.
  A block may end before its fields of version 2, which keeps the records of plain calls short.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="dev.headroom.controller.sbe"
    id="18506" version="2" byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
    </composite>
    <composite name="groupSizeEncoding">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="numInGroup" primitiveType="uint16"/>
    </composite>
    <composite name="text">
      <type name="length" primitiveType="uint16"/>
      <type name="varData" primitiveType="uint8" length="0" characterEncoding="UTF-8"/>
    </composite>
  </types>

  <sbe:message name="TablesLoaded" id="1" description="Names, in order, the link and class ids of later records">
    <field name="tables" id="1" type="uint64"/>
    <group name="links" id="2">
      <data name="name" id="3" type="text"/>
    </group>
    <group name="classes" id="4">
      <data name="name" id="5" type="text"/>
    </group>
    <data name="file" id="6" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="OwnerNamed" id="2">
    <field name="resyncedBy" id="4" type="uint64" description="The session that raised the epoch; 0 for none"/>
    <field name="epoch" id="1" type="uint32"/>
    <field name="owner" id="2" type="uint16"/>
    <field name="fence" id="5" type="uint32" sinceVersion="2" description="In version 1, the epoch"/>
    <field name="serial" id="6" type="int64" sinceVersion="2" description="In version 1, the owner's number"/>
    <data name="name" id="3" type="text"/>
  </sbe:message>
  <sbe:message name="PathEvent" id="3" description="Followed by the groups hops and descriptor of the wire's Admit">
    <field name="callId" id="1" type="uint64"/>
    <field name="heldUntil" id="2" type="int64" description="In service time; 0 unless held"/>
    <field name="owner" id="3" type="uint16"/>
    <field name="link" id="4" type="uint16" description="The link that refused"/>
    <field name="kind" id="5" type="uint8"/>
    <field name="outcome" id="6" type="uint8"/>
    <field name="setupPriority" id="7" type="uint8" sinceVersion="2" description="With the next two, the wire's Terms"/>
    <field name="holdingPriority" id="8" type="uint8" sinceVersion="2"/>
    <field name="leaseMillis" id="9" type="uint32" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="CallEvent" id="4">
    <field name="callId" id="1" type="uint64"/>
    <field name="owner" id="2" type="uint16"/>
    <field name="kind" id="3" type="uint8"/>
    <field name="reason" id="4" type="uint8" sinceVersion="2" description="Of the notice, as on the wire"/>
    <field name="link" id="5" type="uint16" sinceVersion="2"/>
    <field name="notice" id="6" type="int64" sinceVersion="2" description="The number of the owner's notice; 0 for none"/>
    <field name="graceUntil" id="7" type="int64" sinceVersion="2" description="In service time"/>
    <field name="displacedHops" id="8" type="uint16" sinceVersion="2" description="A bit for each"/>
  </sbe:message>
  <sbe:message name="Mark" id="5">
    <field name="number" id="1" type="uint16" description="The link that is drained, or the count of losses"/>
    <field name="kind" id="2" type="uint8"/>
  </sbe:message>

  <sbe:message name="NodeState" id="6" sinceVersion="2" description="See NodeRecord">
    <field name="wallOffsetMillis" id="1" type="int64"/>
    <field name="bootId" id="2" type="uint64"/>
    <field name="bootedAt" id="3" type="int64"/>
    <field name="startTables" id="4" type="uint64"/>
    <field name="synced" id="5" type="uint8"/>
    <field name="cluster" id="6" type="uint64" description="A single controller's block ends before this"/>
    <field name="logPosition" id="7" type="int64"/>
  </sbe:message>
  <sbe:message name="NoticeState" id="7" sinceVersion="2" description="See NoticeCounts">
    <field name="forgotten" id="1" type="int64"/>
    <field name="last" id="2" type="int64"/>
    <field name="owner" id="3" type="uint16"/>
    <field name="dropped" id="4" type="uint8"/>
  </sbe:message>
  <sbe:message name="LinkRate" id="8" sinceVersion="2" description="See RateSetting">
    <field name="capacityBps" id="1" type="int64"/>
    <field name="backgroundBps" id="2" type="int64"/>
    <field name="link" id="3" type="uint16"/>
    <field name="shrinking" id="4" type="uint8"/>
  </sbe:message>
  <sbe:message name="CallText" id="9" sinceVersion="2" description="Goes before each record about a call that has a text">
    <data name="text" id="1" type="text"/>
  </sbe:message>
</sbe:messageSchema>
