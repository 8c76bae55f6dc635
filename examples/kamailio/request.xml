<?xml version="1.0" encoding="UTF-8"?>
<!-- One INVITE, re-INVITE or BYE, made of the keys that run.sh gives. It logs the final reply's status and Reason. -->
<scenario name="request">
  <nop test="is_bye" next="bye">
    <action>
      <assignstr assign_to="method" value="[method]"/>
      <ereg search_in="var" variable="method" regexp="BYE" assign_to="is_bye"/>
    </action>
  </nop>
  <send retrans="500"><![CDATA[
    INVITE sip:127.0.0.1:[callee] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[number]
    Route: <sip:127.0.0.1:[remote_port];lr>
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>[to_tag]
    Call-ID: [call_id]
    CSeq: [number] INVITE
    Max-Forwards: 70
    Contact: <sip:127.0.0.1:[contact]>
    Subject: [subject]
    Resource-Priority: [priority]
    Content-Type: application/sdp
    Content-Length: [len]

    [offer]]]></send>
  <recv response="100" optional="true"/>
  <recv response="180" optional="true"/>
  <recv response="407" optional="true" next="failed"/>
  <recv response="488" optional="true" next="failed"/>
  <recv response="503" optional="true" next="failed"/>
  <recv response="200"/>
  <send next="done"><![CDATA[
    ACK sip:127.0.0.1:[callee] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[number]-ack
    Route: <sip:127.0.0.1:[remote_port];lr>
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: [number] ACK
    Max-Forwards: 70
    Content-Type: application/sdp
    Content-Length: [len]

    [answer]]]></send>

  <label id="failed"/>
  <send next="done"><![CDATA[
    ACK sip:127.0.0.1:[callee] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[number]
    Route: <sip:127.0.0.1:[remote_port];lr>
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: [number] ACK
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>

  <label id="bye"/>
  <send retrans="500"><![CDATA[
    BYE sip:127.0.0.1:[callee] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[number]
    Route: <sip:127.0.0.1:[remote_port];lr>
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>;tag=callee
    Call-ID: [call_id]
    CSeq: [number] BYE
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <recv response="200"/>

  <label id="done"/>
  <nop>
    <action>
      <assignstr assign_to="reply" value="[last_message]"/>
      <ereg search_in="var" variable="reply" regexp="[0-9]{3}" assign_to="status"/>
      <log message="[$status] [last_Reason:]"/>
    </action>
  </nop>
</scenario>
