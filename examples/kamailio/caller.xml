<?xml version="1.0" encoding="UTF-8"?>
<!-- One call of the load. Its line of the injection file gives its kind, as in callee.xml, and its length in ms. -->
<scenario name="caller">
  <nop>
    <action>
      <assignstr assign_to="kind" value="[field0]"/>
      <assignstr assign_to="length" value="[field1]"/>
      <todouble assign_to="ms" variable="length"/>
      <ereg search_in="var" variable="kind" regexp="^cancel" assign_to="cancels"/>
      <ereg search_in="var" variable="kind" regexp="callee-bye" assign_to="waits"/>
      <ereg search_in="var" variable="kind" regexp="crossing-byes" assign_to="crosses"/>
      <ereg search_in="var" variable="kind" regexp="retransmit" assign_to="repeats"/>
      <log message="[timestamp] [call_id] offered [field0]"/>
    </action>
  </nop>
  <label id="invite"/>
  <send retrans="500"><![CDATA[
    INVITE sip:callee@127.0.0.1 SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[call_id]-invite
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Max-Forwards: 70
    Contact: <sip:127.0.0.1:[local_port]>
    Subject: [field0] [field1]
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 127.0.0.1
    s=-
    c=IN IP4 127.0.0.1
    t=0 0
    m=audio 6000 RTP/AVP 0
  ]]></send>
  <recv response="100" optional="true" test="repeats" next="repeat"/>
  <recv response="180" optional="true" test="cancels" next="cancel"/>
  <recv response="488" optional="true" next="failed"/>
  <recv response="503" optional="true" next="failed"/>
  <recv response="200" rrs="true" next="answered"/>

  <label id="repeat"/>
  <nop next="invite">
    <action>
      <test assign_to="repeats" variable="ms" compare="less_than" value="0"/>  <!-- sets it to false -->
      <log message="[timestamp] [call_id] retransmitted"/>
    </action>
  </nop>

  <label id="cancel"/>
  <send retrans="500"><![CDATA[
    CANCEL sip:callee@127.0.0.1 SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[call_id]-invite
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>
    Call-ID: [call_id]
    CSeq: 1 CANCEL
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <label id="cancelled"/>
  <recv response="487" optional="true" next="failed"/>
  <recv response="200" rrs="true" test="to_cancel" next="cancelled">
    <action>
      <ereg search_in="hdr" header="CSeq:" regexp="[A-Z]+" assign_to="method"/>
      <strcmp assign_to="order" variable="method" value="CANCEL"/>
      <test assign_to="to_cancel" variable="order" compare="equal" value="0"/>
    </action>
  </recv>

  <!-- The callee retransmits the 200 of a lost ACK. -->
  <label id="answered"/>
  <send lost="10" test="waits" next="await_bye"><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[call_id]-ack
    [routes]
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>;tag=callee
    Call-ID: [call_id]
    CSeq: 1 ACK
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <pause variable="ms"/>
  <nop><action><log message="[timestamp] [call_id] hangs-up"/></action></nop>
  <label id="bye"/>
  <send retrans="500" test="crosses" next="await_bye"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[call_id]-bye
    [routes]
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>;tag=callee
    Call-ID: [call_id]
    CSeq: 2 BYE
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <!-- SIPp would take a retransmitted answer for the BYE's 200, and never repeat a BYE that was lost. -->
  <recv response="200" lost="5" test="ended" next="done">
    <action><ereg search_in="hdr" header="CSeq:" regexp="BYE" assign_to="ended"/></action>
  </recv>
  <nop next="bye"/>

  <label id="await_bye"/>
  <recv request="BYE"/>
  <send next="done"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <label id="failed"/>
  <send><![CDATA[
    ACK sip:callee@127.0.0.1 SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[call_id]-invite
    From: <sip:caller@127.0.0.1>;tag=caller
    [last_To:]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Max-Forwards: 70
    Content-Length: 0
  ]]>
    <action>
      <assignstr assign_to="reply" value="[last_message]"/>
      <ereg search_in="var" variable="reply" regexp="[0-9]{3}" assign_to="status"/>
      <log message="[timestamp] [call_id] failed [$status] [last_Reason:]"/>
    </action>
  </send>

  <label id="done"/>
  <nop><action><log message="[timestamp] [call_id] done"/></action></nop>
</scenario>
