<?xml version="1.0" encoding="UTF-8"?>
<!--
  The wire protocol. A frame is a uint32 byte count (itself included), a message header and one message.
  Every message starts with a request id that the client chooses and the reply repeats.
  Later versions only add messages, enum values, and fields at the end of a block or of a group's entry.
  A callText names a call in place of its callId. It is empty for a call that has a number, and a request may end before it.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="dev.headroom.protocol.sbe"
    id="18514" version="2" byteOrder="littleEndian">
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
    <composite name="Hop">
      <type name="link" primitiveType="uint16"/>
      <type name="trafficClass" primitiveType="uint16" description="65534: the call's descriptor"/>
    </composite>
    <composite name="DescriptorFields" description="In cells and cells a second; a token bucket is in bytes">
      <type name="peak" primitiveType="uint64" description="PCR, or p"/>
      <type name="sustained" primitiveType="uint64" description="SCR, MCR, or r"/>
      <type name="burst" primitiveType="uint64" description="MBS, or b"/>
      <type name="clr" primitiveType="double" description="Asked of the whole path; 0 for none"/>
      <type name="cdvtNanos" primitiveType="uint32"/>
      <type name="maxDelayMicros" primitiveType="uint32" description="Asked of the whole path; 0 for none"/>
      <type name="category" primitiveType="uint8" description="1 CBR, 2 rt-VBR, 3 nrt-VBR, 4 UBR, 5 token bucket"/>
    </composite>
    <composite name="Terms" description="What a call asks for beside its path">
      <type name="setupPriority" primitiveType="uint8" description="0, the strongest, to 7; 255 if not given"/>
      <type name="holdingPriority" primitiveType="uint8" description="No weaker than the set-up priority; 255 if not given"/>
      <type name="leaseMillis" primitiveType="uint32" description="Expires unless renewed within this; 0 if not given"/>
    </composite>
    <type name="PacketBytes" primitiveType="uint32" presence="optional" nullValue="0" minValue="1" maxValue="4294967295"
        description="A token bucket's largest packet, RFC 2210's M; 0 if not given"/>
    <enum name="NameKind" encodingType="uint8">
      <validValue name="LINK">0</validValue>
      <validValue name="CLASS">1</validValue>
      <validValue name="OWNER">2</validValue>
    </enum>
    <enum name="FaultCode" encodingType="uint8">
      <validValue name="MALFORMED">1</validValue>
      <validValue name="UNKNOWN_MESSAGE">2</validValue>
      <validValue name="HANDSHAKE_NEEDED">3</validValue>
      <validValue name="BAD_VERSION">4</validValue>
      <validValue name="BAD_OWNER">5</validValue>
      <validValue name="UNKNOWN_LINK">6</validValue>
      <validValue name="FENCED">7</validValue>
      <validValue name="NOT_OPERATOR">8</validValue>
      <validValue name="NO_RESYNC">9</validValue>
      <validValue name="RELOAD_REFUSED">10</validValue>
      <validValue name="NO_RESOURCE">11</validValue>
      <validValue name="BAD_VALUE" sinceVersion="2">12</validValue>
      <validValue name="NO_MAJORITY" sinceVersion="2">13</validValue>
    </enum>
  </types>

  <sbe:message name="Hello" id="1" description="First on every connection; answered by Welcome">
    <field name="requestId" id="1" type="uint64"/>
    <field name="version" id="2" type="uint16" description="The newest version the client speaks"/>
    <field name="session" id="4" type="uint64" description="Random, and kept across reconnections; or 0"/>
    <field name="epoch" id="5" type="uint32" description="That of the last Welcome when reconnecting; else 0"/>
    <data name="owner" id="3" type="text"/>
  </sbe:message>
  <sbe:message name="Admit" id="2" description="Decide and reserve; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <field name="holdMillis" id="7" type="uint32" description="Expires unless confirmed within this; 0 for never"/>
    <field name="terms" id="12" type="Terms" sinceVersion="2"/>
    <group name="hops" id="3">
      <field name="hop" id="4" type="Hop"/>
    </group>
    <group name="descriptor" id="5" description="One entry if a hop needs it, else none">
      <field name="fields" id="6" type="DescriptorFields"/>
      <field name="maxPacketBytes" id="11" type="PacketBytes" sinceVersion="2"/>
    </group>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="Ask" id="3" description="Decide without reserving; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="terms" id="12" type="Terms" sinceVersion="2"/>
    <group name="hops" id="2">
      <field name="hop" id="3" type="Hop"/>
    </group>
    <group name="descriptor" id="4" description="One entry if a hop needs it, else none">
      <field name="fields" id="5" type="DescriptorFields"/>
      <field name="maxPacketBytes" id="11" type="PacketBytes" sinceVersion="2"/>
    </group>
  </sbe:message>
  <sbe:message name="Release" id="4" description="Answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="GetStatus" id="5" description="Answered by Status">
    <field name="requestId" id="1" type="uint64"/>
  </sbe:message>
  <sbe:message name="GetLink" id="6" description="Answered by LinkState">
    <field name="requestId" id="1" type="uint64"/>
    <field name="link" id="2" type="uint16"/>
  </sbe:message>
  <sbe:message name="GetNames" id="7" description="Answered by Names">
    <field name="requestId" id="1" type="uint64"/>
    <field name="first" id="2" type="uint16"/>
    <field name="kind" id="3" type="NameKind"/>
  </sbe:message>
  <sbe:message name="GetCalls" id="8" description="Answered by CallPage; the calls of others need the operator role">
    <field name="requestId" id="1" type="uint64"/>
    <field name="cursor" id="2" type="uint32" description="0, or the cursor of the page before"/>
    <field name="owner" id="3" type="uint16" description="An owner's id; 65534 for one's own, 65535 for any"/>
    <field name="link" id="4" type="uint16" description="65535 for any"/>
  </sbe:message>
  <sbe:message name="Modify" id="9" description="Give a live call another path, or leave it as it is; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <field name="terms" id="12" type="Terms" sinceVersion="2"/>
    <group name="hops" id="3">
      <field name="hop" id="4" type="Hop"/>
    </group>
    <group name="descriptor" id="5">
      <field name="fields" id="6" type="DescriptorFields"/>
      <field name="maxPacketBytes" id="11" type="PacketBytes" sinceVersion="2"/>
    </group>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="Confirm" id="10" description="Keep a held call; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="BeginResync" id="11" description="Fence off the owner's other connections; answered by Welcome">
    <field name="requestId" id="1" type="uint64"/>
  </sbe:message>
  <sbe:message name="Declare" id="12" description="In a resync: this call is up; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <field name="terms" id="12" type="Terms" sinceVersion="2"/>
    <group name="hops" id="3">
      <field name="hop" id="4" type="Hop"/>
    </group>
    <group name="descriptor" id="5">
      <field name="fields" id="6" type="DescriptorFields"/>
      <field name="maxPacketBytes" id="11" type="PacketBytes" sinceVersion="2"/>
    </group>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="EndResync" id="13" description="Release the calls that were not declared; answered by Released">
    <field name="requestId" id="1" type="uint64"/>
    <field name="cursor" id="2" type="uint32"/>
  </sbe:message>
  <sbe:message name="ReleaseCalls" id="14" description="For operators: release what GetCalls would list; answered by Released">
    <field name="requestId" id="1" type="uint64"/>
    <field name="cursor" id="2" type="uint32"/>
    <field name="owner" id="3" type="uint16"/>
    <field name="link" id="4" type="uint16"/>
  </sbe:message>
  <sbe:message name="ReleaseOther" id="15" description="For operators: release one of an owner's calls; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <field name="owner" id="3" type="uint16"/>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="Drain" id="16" description="For operators: stop or resume new calls on a link; answered by LinkState">
    <field name="requestId" id="1" type="uint64"/>
    <field name="link" id="2" type="uint16"/>
    <field name="draining" id="3" type="uint8"/>
  </sbe:message>
  <sbe:message name="Reload" id="17" description="For operators: put another table file in force; answered by Status">
    <field name="requestId" id="1" type="uint64"/>
    <data name="file" id="2" type="text"/>
  </sbe:message>
  <sbe:message name="Renew" id="18" sinceVersion="2" description="Start a call's lease again; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
    <field name="callId" id="2" type="uint64"/>
    <data name="callText" id="14" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="RenewAll" id="19" sinceVersion="2" description="The same for all of the owner's calls; answered by Answer">
    <field name="requestId" id="1" type="uint64"/>
  </sbe:message>
  <sbe:message name="GetNotices" id="20" sinceVersion="2" description="The owner's notices that are not acknowledged; answered by Notices">
    <field name="requestId" id="1" type="uint64"/>
    <field name="after" id="2" type="uint64" description="Only those with a higher number"/>
    <field name="subscribe" id="3" type="uint8" description="1 to have all that follow this page pushed to this connection"/>
  </sbe:message>
  <sbe:message name="AckNotices" id="21" sinceVersion="2" description="Answered by Notices, with no entry">
    <field name="requestId" id="1" type="uint64"/>
    <field name="upTo" id="2" type="uint64" description="This notice and all before it may be forgotten"/>
  </sbe:message>
  <sbe:message name="SetCapacity" id="22" sinceVersion="2" description="For operators; answered by LinkState once it is in force">
    <field name="requestId" id="1" type="uint64"/>
    <field name="bps" id="2" type="uint64" description="From 0 to the configured capacity"/>
    <field name="link" id="3" type="uint16"/>
  </sbe:message>
  <sbe:message name="ReportLoad" id="23" sinceVersion="2" description="For operators; answered by LinkState once it is taken into account">
    <field name="requestId" id="1" type="uint64"/>
    <field name="bps" id="2" type="uint64" description="The link's mean rate since the report before"/>
    <field name="link" id="3" type="uint16"/>
  </sbe:message>
  <sbe:message name="OpenRings" id="24" sinceVersion="2" description="Only as the first frame on a Unix socket; answered by Rings">
    <field name="requestId" id="1" type="uint64"/>
  </sbe:message>
  <sbe:message name="GetCluster" id="25" sinceVersion="2" description="Answered by Cluster">
    <field name="requestId" id="1" type="uint64"/>
  </sbe:message>

  <sbe:message name="Welcome" id="101">
    <field name="requestId" id="1" type="uint64"/>
    <field name="version" id="2" type="uint16" description="The version in use on this connection"/>
    <field name="epoch" id="3" type="uint32" description="Rises with each resync of the owner, and with each loss"/>
    <field name="mustResync" id="4" type="uint8" sinceVersion="2"
        description="1 if the controller may have lost changes of this owner, until it sends BeginResync"/>
  </sbe:message>
  <sbe:message name="Answer" id="102">
    <field name="requestId" id="1" type="uint64"/>
    <field name="outcome" id="2" type="uint8"/>
    <field name="cause" id="3" type="uint8" description="Q.2931 cause of a refusal, else 0"/>
    <field name="link" id="4" type="uint16" description="The link that refused, or would have; else 65535"/>
    <field name="preempted" id="5" type="uint16" sinceVersion="2" description="The calls that were displaced, or would be"/>
    <field name="wouldRefuse" id="6" type="uint8" sinceVersion="2"
        description="The outcome that a link which is not enforced would have given; else 0"/>
  </sbe:message>
  <sbe:message name="Status" id="103">
    <field name="requestId" id="1" type="uint64"/>
    <field name="tables" id="2" type="uint64" description="The first 8 bytes of the table file's checksum"/>
    <field name="requests" id="3" type="uint64"/>
    <field name="allocatedBytes" id="4" type="uint64" description="Heap taken by the decision thread so far"/>
    <field name="calls" id="5" type="uint32"/>
    <field name="maxCalls" id="6" type="uint32"/>
    <field name="diskFull" id="7" type="uint8" description="1 while new calls are refused for want of disk"/>
    <field name="collections" id="9" type="uint32" description="Garbage collections in the process so far"/>
    <data name="tablesFile" id="8" type="text"/>
  </sbe:message>
  <sbe:message name="LinkState" id="104" description="A link that a reload has removed has no classes">
    <field name="requestId" id="1" type="uint64"/>
    <field name="signalledCalls" id="6" type="uint32" description="Those that came with a descriptor"/>
    <field name="draining" id="7" type="uint8"/>
    <field name="overLimit" id="8" type="uint8"/>
    <field name="capacityBps" id="9" type="uint64" description="As SetCapacity has left it"/>
    <field name="loadBps" id="10" type="uint64" description="The mean rates of its calls together"/>
    <field name="configuredBps" id="11" type="uint64" sinceVersion="2"/>
    <field name="measuredBps" id="12" type="uint64" sinceVersion="2" description="The latest report, unless it is stale; else 0"/>
    <field name="backgroundBps" id="13" type="uint64" sinceVersion="2" description="Measured traffic that no call accounts for"/>
    <field name="wouldRefuse" id="14" type="uint64" sinceVersion="2" description="Calls let in since the start because it is not enforced"/>
    <field name="displacedCalls" id="15" type="uint32" sinceVersion="2" description="Those in their grace; the target is not promised meanwhile"/>
    <field name="overbooked" id="16" type="uint8" sinceVersion="2" description="1 if the target rests on calls sending less than they declare"/>
    <field name="enforced" id="17" type="uint8" sinceVersion="2" description="0 if it admits every call"/>
    <group name="classes" id="2">
      <field name="calls" id="3" type="uint32"/>
      <field name="room" id="4" type="uint32" description="How many more calls of this class fit"/>
      <field name="trafficClass" id="5" type="uint16"/>
    </group>
  </sbe:message>
  <sbe:message name="Names" id="105" description="One page, with no gap in its ids; an empty one is the last">
    <field name="requestId" id="1" type="uint64"/>
    <group name="entries" id="2">
      <field name="id" id="3" type="uint16"/>
      <data name="name" id="4" type="text" description="Empty for an owner's id that is no longer in use"/>
    </group>
  </sbe:message>
  <sbe:message name="CallPage" id="106">
    <field name="requestId" id="1" type="uint64"/>
    <field name="cursor" id="2" type="uint32" description="Where the next page starts; 0 after the last"/>
    <group name="calls" id="3">
      <field name="callId" id="4" type="uint64"/>
      <field name="holdMillis" id="9" type="uint32" description="What is left of a hold; else 0"/>
      <field name="owner" id="10" type="uint16"/>
      <field name="terms" id="12" type="Terms" sinceVersion="2"/>
      <field name="graceMillis" id="13" type="uint32" sinceVersion="2" description="What is left of a displaced call's grace; else 0"/>
      <group name="hops" id="5">
        <field name="hop" id="6" type="Hop"/>
      </group>
      <group name="descriptor" id="7" description="One entry if a hop needs it, else none">
        <field name="fields" id="8" type="DescriptorFields"/>
        <field name="maxPacketBytes" id="11" type="PacketBytes" sinceVersion="2"/>
      </group>
      <data name="callText" id="14" type="text" sinceVersion="2"/>
    </group>
  </sbe:message>
  <sbe:message name="Fault" id="107" description="The request could not be understood or allowed">
    <field name="requestId" id="1" type="uint64"/>
    <field name="code" id="2" type="FaultCode"/>
    <data name="message" id="3" type="text"/>
  </sbe:message>
  <sbe:message name="Released" id="108" description="Send the request again with this cursor until it is 0">
    <field name="requestId" id="1" type="uint64"/>
    <field name="cursor" id="2" type="uint32"/>
    <field name="calls" id="3" type="uint32"/>
  </sbe:message>
  <sbe:message name="Notices" id="109" sinceVersion="2" description="One page, in the order of their numbers">
    <field name="requestId" id="1" type="uint64" description="0 if it is pushed"/>
    <field name="last" id="2" type="uint64" description="The number of the owner's newest notice, acknowledged or not"/>
    <field name="pushed" id="3" type="uint8" description="1 if it answers no request"/>
    <field name="mustResync" id="4" type="uint8" description="As in Welcome; notices were dropped, or changes lost"/>
    <group name="entries" id="5">
      <field name="number" id="6" type="uint64" description="Counts an owner's notices from 1"/>
      <field name="callId" id="7" type="uint64"/>
      <field name="graceMillis" id="8" type="uint32" description="How long the call may still stay; 0 if it has ended"/>
      <field name="link" id="9" type="uint16" description="Where it was pre-empted or shed; else 65535"/>
      <field name="reason" id="10" type="uint8" description="1 preempted, 2 shed, 3 expired, 4 released by an operator"/>
      <data name="callText" id="14" type="text" sinceVersion="2"/>
    </group>
  </sbe:message>
  <sbe:message name="Rings" id="110" sinceVersion="2" description="From here on frames go through the rings, and bytes on the socket only wake their reader">
    <field name="requestId" id="1" type="uint64"/>
    <field name="ringBytes" id="2" type="uint32" description="The capacity of each ring, a power of two"/>
    <data name="file" id="3" type="text" description="The name of the file to map, in the socket's folder"/>
  </sbe:message>
  <sbe:message name="Cluster" id="111" sinceVersion="2" description="As the answering member sees it; a single controller lists no member">
    <field name="requestId" id="1" type="uint64"/>
    <field name="member" id="2" type="uint8" description="The one that answers; 255 for a single controller"/>
    <field name="leader" id="3" type="uint8" description="255 if there is none"/>
    <group name="members" id="4" description="In the order of their numbers">
      <field name="lagBytes" id="5" type="uint64" description="How much of the log it has yet to carry out"/>
      <field name="role" id="6" type="uint8" description="1 leader, 2 follower, 3 candidate, 4 catching up, 5 starting, 6 unreachable"/>
    </group>
  </sbe:message>
</sbe:messageSchema>
