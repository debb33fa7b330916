// Original file: proto/treeswitch/v1/treeswitch.proto

import type * as grpc from '@grpc/grpc-js'
import type { MethodDefinition } from '@grpc/proto-loader'
import type { AttachRequest as _treeswitch_v1_AttachRequest, AttachRequest__Output as _treeswitch_v1_AttachRequest__Output } from '../../treeswitch/v1/AttachRequest.js';
import type { Change as _treeswitch_v1_Change, Change__Output as _treeswitch_v1_Change__Output } from '../../treeswitch/v1/Change.js';
import type { Event as _treeswitch_v1_Event, Event__Output as _treeswitch_v1_Event__Output } from '../../treeswitch/v1/Event.js';
import type { Status as _treeswitch_v1_Status, Status__Output as _treeswitch_v1_Status__Output } from '../../treeswitch/v1/Status.js';
import type { StatusRequest as _treeswitch_v1_StatusRequest, StatusRequest__Output as _treeswitch_v1_StatusRequest__Output } from '../../treeswitch/v1/StatusRequest.js';
import type { TraceRequest as _treeswitch_v1_TraceRequest, TraceRequest__Output as _treeswitch_v1_TraceRequest__Output } from '../../treeswitch/v1/TraceRequest.js';
import type { TraceResult as _treeswitch_v1_TraceResult, TraceResult__Output as _treeswitch_v1_TraceResult__Output } from '../../treeswitch/v1/TraceResult.js';

export interface DataplaneClient extends grpc.Client {
  Attach(metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientDuplexStream<_treeswitch_v1_AttachRequest, _treeswitch_v1_Event__Output>;
  Attach(options?: grpc.CallOptions): grpc.ClientDuplexStream<_treeswitch_v1_AttachRequest, _treeswitch_v1_Event__Output>;
  attach(metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientDuplexStream<_treeswitch_v1_AttachRequest, _treeswitch_v1_Event__Output>;
  attach(options?: grpc.CallOptions): grpc.ClientDuplexStream<_treeswitch_v1_AttachRequest, _treeswitch_v1_Event__Output>;
  
  Configure(argument: _treeswitch_v1_Change, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  Configure(argument: _treeswitch_v1_Change, metadata: grpc.Metadata, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  Configure(argument: _treeswitch_v1_Change, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  Configure(argument: _treeswitch_v1_Change, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  configure(argument: _treeswitch_v1_Change, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  configure(argument: _treeswitch_v1_Change, metadata: grpc.Metadata, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  configure(argument: _treeswitch_v1_Change, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  configure(argument: _treeswitch_v1_Change, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  
  GetStatus(argument: _treeswitch_v1_StatusRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  GetStatus(argument: _treeswitch_v1_StatusRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  GetStatus(argument: _treeswitch_v1_StatusRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  GetStatus(argument: _treeswitch_v1_StatusRequest, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _treeswitch_v1_StatusRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _treeswitch_v1_StatusRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _treeswitch_v1_StatusRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _treeswitch_v1_StatusRequest, callback: grpc.requestCallback<_treeswitch_v1_Status__Output>): grpc.ClientUnaryCall;
  
  Trace(argument: _treeswitch_v1_TraceRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  Trace(argument: _treeswitch_v1_TraceRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  Trace(argument: _treeswitch_v1_TraceRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  Trace(argument: _treeswitch_v1_TraceRequest, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  trace(argument: _treeswitch_v1_TraceRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  trace(argument: _treeswitch_v1_TraceRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  trace(argument: _treeswitch_v1_TraceRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  trace(argument: _treeswitch_v1_TraceRequest, callback: grpc.requestCallback<_treeswitch_v1_TraceResult__Output>): grpc.ClientUnaryCall;
  
  WatchStatus(argument: _treeswitch_v1_StatusRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_treeswitch_v1_Status__Output>;
  WatchStatus(argument: _treeswitch_v1_StatusRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_treeswitch_v1_Status__Output>;
  watchStatus(argument: _treeswitch_v1_StatusRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_treeswitch_v1_Status__Output>;
  watchStatus(argument: _treeswitch_v1_StatusRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_treeswitch_v1_Status__Output>;
  
}

export interface DataplaneHandlers extends grpc.UntypedServiceImplementation {
  Attach: grpc.handleBidiStreamingCall<_treeswitch_v1_AttachRequest__Output, _treeswitch_v1_Event>;
  
  Configure: grpc.handleUnaryCall<_treeswitch_v1_Change__Output, _treeswitch_v1_Status>;
  
  GetStatus: grpc.handleUnaryCall<_treeswitch_v1_StatusRequest__Output, _treeswitch_v1_Status>;
  
  Trace: grpc.handleUnaryCall<_treeswitch_v1_TraceRequest__Output, _treeswitch_v1_TraceResult>;
  
  WatchStatus: grpc.handleServerStreamingCall<_treeswitch_v1_StatusRequest__Output, _treeswitch_v1_Status>;
  
}

export interface DataplaneDefinition extends grpc.ServiceDefinition {
  Attach: MethodDefinition<_treeswitch_v1_AttachRequest, _treeswitch_v1_Event, _treeswitch_v1_AttachRequest__Output, _treeswitch_v1_Event__Output>
  Configure: MethodDefinition<_treeswitch_v1_Change, _treeswitch_v1_Status, _treeswitch_v1_Change__Output, _treeswitch_v1_Status__Output>
  GetStatus: MethodDefinition<_treeswitch_v1_StatusRequest, _treeswitch_v1_Status, _treeswitch_v1_StatusRequest__Output, _treeswitch_v1_Status__Output>
  Trace: MethodDefinition<_treeswitch_v1_TraceRequest, _treeswitch_v1_TraceResult, _treeswitch_v1_TraceRequest__Output, _treeswitch_v1_TraceResult__Output>
  WatchStatus: MethodDefinition<_treeswitch_v1_StatusRequest, _treeswitch_v1_Status, _treeswitch_v1_StatusRequest__Output, _treeswitch_v1_Status__Output>
}
