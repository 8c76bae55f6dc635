<?xml version="1.0" encoding="UTF-8"?>
<!--
  The journal. One Chronicle Queue excerpt is one batch: a CRC-32C of the rest, then records back to back.
  Each record is a message header, which carries the format version, and one message.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="dev.headroom.controller.sbe"
    id="18506" version="1" byteOrder="littleEndian">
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
  </sbe:message>
  <sbe:message name="OwnerAdded" id="2" description="Owners are numbered from 0 in the order of these records">
    <data name="name" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="CallAdmitted" id="3" description="Followed by the groups hops and descriptor of the wire's Admit">
    <field name="callId" id="1" type="uint64"/>
    <field name="owner" id="2" type="uint16"/>
  </sbe:message>
  <sbe:message name="CallReleased" id="4">
    <field name="callId" id="1" type="uint64"/>
    <field name="owner" id="2" type="uint16"/>
  </sbe:message>
</sbe:messageSchema>
