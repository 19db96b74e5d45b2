#include "bridge/values.h"

namespace svnjs {

namespace {

using Handle = Napi::External<std::shared_ptr<Resource>>;

constexpr napi_type_tag kHandleTag = {0x6c696273766e2e6aULL, 0x7372657372636531ULL};
constexpr int kMaxNesting = 32;
// Roughly what an open repository holds. Unless it is told, V8 sees no reason to collect handles.
constexpr int64_t kResourceSize = int64_t{256} * 1024;

std::shared_ptr<Resource>& resourceOf(Napi::Value value) {
  if (!value.IsExternal() || !value.As<Handle>().CheckTypeTag(&kHandleTag)) {
    throw Napi::TypeError::New(value.Env(), "Not a libsvn handle");
  }
  return *value.As<Handle>().Data();
}

Handle makeHandle(Napi::Env env, std::shared_ptr<Resource> resource) {
  auto owner = std::make_unique<std::shared_ptr<Resource>>(std::move(resource));
  Handle handle = Handle::New(env, owner.get(), [](Napi::Env env, std::shared_ptr<Resource>* owner) {
    int64_t total = 0;
    napi_adjust_external_memory(env, -kResourceSize, &total);
    delete owner;
  });
  static_cast<void>(owner.release());
  Napi::MemoryManagement::AdjustExternalMemory(env, kResourceSize);
  handle.TypeTag(&kHandleTag);
  return handle;
}

// Much faster than GetPropertyNames, which also searches the prototypes.
Napi::Array ownKeys(Napi::Object object) {
  napi_value keys = nullptr;
  auto filter = static_cast<napi_key_filter>(napi_key_enumerable | napi_key_skip_symbols);
  napi_status status =
      napi_get_all_property_names(object.Env(), object, napi_key_own_only, filter, napi_key_numbers_to_strings, &keys);
  if (status != napi_ok) throw Napi::Error::New(object.Env());
  return {object.Env(), keys};
}

Value copy(Napi::Value source, int nesting) {
  if (nesting > kMaxNesting) throw Napi::TypeError::New(source.Env(), "An argument is nested too deeply");
  Value value;
  switch (source.Type()) {
    case napi_boolean:
      value.type = Value::Type::boolean;
      value.number = source.As<Napi::Boolean>().Value() ? 1 : 0;
      break;
    case napi_number:
      value.type = Value::Type::number;
      value.number = source.As<Napi::Number>().DoubleValue();
      break;
    case napi_string:
      value.type = Value::Type::string;
      value.text = source.As<Napi::String>().Utf8Value();
      break;
    case napi_external:
      value.type = Value::Type::resource;
      value.resource = resourceOf(source);
      break;
    case napi_object:
      if (source.IsBuffer()) {
        auto buffer = source.As<Napi::Buffer<char>>();
        value.type = Value::Type::bytes;
        if (buffer.Length() > 0) value.text.assign(buffer.Data(), buffer.Length());
      } else if (source.IsArray()) {
        auto array = source.As<Napi::Array>();
        value.type = Value::Type::array;
        for (uint32_t i = 0, n = array.Length(); i < n; ++i) value.items.push_back(copy(array.Get(i), nesting + 1));
      } else {
        auto object = source.As<Napi::Object>();
        Napi::Array keys = ownKeys(object);
        value.type = Value::Type::object;
        uint32_t count = keys.Length();
        value.keys.reserve(count);
        value.items.reserve(count);
        for (uint32_t i = 0; i < count; ++i) {
          Napi::Value key = keys.Get(i);
          value.keys.push_back(key.As<Napi::String>().Utf8Value());
          value.items.push_back(copy(object.Get(key), nesting + 1));
        }
      }
      break;
    default: break;
  }
  return value;
}

}  // namespace

Value toValue(Napi::Value value) { return copy(value, 0); }

Napi::Object fromBatch(Napi::Env env, Batch batch) {
  auto result = Napi::Object::New(env);
  if (!batch.records.empty()) result["records"] = "[" + batch.records + "]";
  if (!batch.bytes.empty()) result["bytes"] = Napi::Buffer<char>::Copy(env, batch.bytes.data(), batch.bytes.size());
  if (!batch.question.empty()) result["question"] = batch.question;
  if (!batch.ending.empty()) result["ending"] = batch.ending;
  if (batch.resource) result["handle"] = makeHandle(env, std::move(batch.resource));
  return result;
}

void releaseHandle(Napi::Value handle) { resourceOf(handle).reset(); }

}  // namespace svnjs
