#include "chat.hpp"

#include "name_index.hpp"
#include "prompt.hpp"
#include "reply.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstdlib>
#include <thread>

namespace bridge3d::llm {
namespace {

using Json = nlohmann::json;

/// Null if any part of the way is missing.
const Json* value_at(const Json& root, const char* pointer) {
    const Json::json_pointer way(pointer);
    return root.contains(way) ? &root[way] : nullptr;
}

std::string text_at(const Json& root, const char* pointer) {
    const Json* value = value_at(root, pointer);
    return value != nullptr && value->is_string() ? value->get<std::string>() : "";
}

/// Some servers repeat the key in an error. One as short as a name is a stand-in for a server that needs none.
std::string without_key(std::string text, const std::string& key) {
    constexpr std::size_t shortest_secret = 6;
    constexpr std::string_view mask = "[key]";
    for (auto at = text.find(key); key.size() >= shortest_secret && at != std::string::npos;
         at = text.find(key, at + mask.size())) {
        text.replace(at, key.size(), mask);
    }
    return text;
}

/// The content is a string, null, or a list of parts, of which some may be reasoning.
std::string content_of(const Json& completion) {
    std::string text = text_at(completion, "/choices/0/message/content");
    if (const Json* parts = value_at(completion, "/choices/0/message/content"); parts != nullptr && parts->is_array()) {
        for (const Json& part : *parts) {
            const std::string type = text_at(part, "/type");
            text += type.empty() || type == "text" || type == "output_text" ? text_at(part, "/text") : "";
        }
    }
    return text;
}

/// A chat template may open the reasoning itself. Until a tag ends that, only the JSON that was asked for is an answer.
bool has_begun_to_answer(std::string_view content) {
    const std::string_view answer = answer_in(content);
    return !answer.empty() && (answer.data() != trimmed(content).data() || answer.find_first_of("{[`") == 0);
}

/// Why a response holds no reply.
struct Failure {
    std::string message;
    bool transient = false; ///< The same request may work later.
};

bool is_transient(long status) { return status == 408 || status == 429 || status / 100 == 5; }

bool has_any_of(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

/// The error that the status or the body reports. A gateway that has sent its 200 can only report one in the body,
/// beside the choices or inside one, and its `code` is then the status.
std::optional<Failure> error_in(const HttpResponse& response, const Json& body, const std::string& key) {
    Json error = text_at(body, "/object") == "error" ? body : Json();
    for (const char* pointer : {"/error", "/0/error", "/choices/0/error"}) {
        if (const Json* value = value_at(body, pointer);
            value != nullptr && (value->is_object() || !text_at(body, pointer).empty()) && !value->empty()) {
            error = *value;
        }
    }
    const bool ok = response.status / 100 == 2;
    if (ok && error.is_null() && value_at(body, "/choices/0") != nullptr) {
        return std::nullopt;
    }
    const Json* number = value_at(error, "/code");
    const std::string code = number != nullptr && number->is_number() ? number->dump() : text_at(error, "/code");
    const std::string kind = code + ' ' + text_at(error, "/type") + ' ' + text_at(error, "/metadata/error_type");
    const std::string message = text_at(error, "/message") + text_at(error, "");
    const std::string told = message.empty() ? response.body : (code.empty() ? "" : code + ": ") + message;
    const bool is_permanent = has_any_of(kind + message, {"insufficient_quota", "context_length", "context length",
                                                          "context size", "context window", "prompt is too long"});
    const bool may_pass = ok ? is_transient(std::strtol(code.c_str(), nullptr, 10)) ||
                                   has_any_of(kind, {"rate_limit", "server_error", "overloaded", "timeout"})
                             : is_transient(response.status);
    const char* const with = error.is_null() ? " with no chat completion: " : " with an error: ";
    return Failure{"HTTP " + std::to_string(response.status) + (ok ? with : ": ") +
                       excerpt(without_key(told, key), 300),
                   may_pass && !is_permanent};
}

/// What stopped the model before it could answer. Services have their own words for each `finish_reason`.
std::optional<Failure> early_stop_in(const Json& completion, const std::string& key) {
    std::string refusal = text_at(completion, "/choices/0/message/refusal");
    if (const Json* parts = value_at(completion, "/choices/0/message/content"); parts != nullptr && parts->is_array()) {
        for (const Json& part : *parts) {
            refusal += text_at(part, "/refusal");
        }
    }
    const std::string finish = text_at(completion, "/choices/0/finish_reason");
    const std::string cause = " (finish_reason " + excerpt(finish) + ")";
    const std::string content = content_of(completion);
    if (!refusal.empty() || finish == "refusal") {
        return Failure{"the model refused" + (refusal.empty() ? "" : ": " + excerpt(without_key(refusal, key), 300))};
    }
    if (has_any_of(finish, {"content_filter", "sensitive"})) {
        return Failure{"the server's content filter stopped the reply"};
    }
    if (has_any_of(finish, {"error", "insufficient_system_resource", "abort"})) {
        return Failure{"the server failed while the model was answering" + cause, true};
    }
    if (has_any_of(finish, {"model_length", "context"}) && !has_begun_to_answer(content)) {
        return Failure{"the model's context overflowed" + cause + "; use a model or a server with a longer one"};
    }
    if (finish == "length" && !has_begun_to_answer(content)) {
        return Failure{"the reply was cut off before any answer, as when reasoning takes all the tokens; raise "
                       "`max-tokens` or `max-completion-tokens`, or the server's context"};
    }
    return std::nullopt;
}

std::optional<Failure> failure_of(const HttpResponse& response, const Json& body, const std::string& key) {
    if (response.status == 0) {
        return Failure{response.body, response.broken};
    }
    const std::optional<Failure> error = error_in(response, body, key);
    return error ? error : early_stop_in(body, key);
}

void pause_until(const Deadline& end) {
    while (!end.expired()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
}

} // namespace

std::vector<Parameter> Chat::declare() {
    using enum ParameterType;
    return {
        {.name = "url", .type = text, .required = true, .help = "The API's base URL, or its /chat/completions."},
        {.name = "model", .type = text, .required = true, .help = "The model's name at that server."},
        {.name = "api-key-env", .type = text, .help = "The environment variable that holds the key. Default: no key."},
        {.name = "max-tokens", .type = integer, .min = 1, .help = "Sent as max_tokens, if given."},
        {.name = "max-completion-tokens",
         .type = integer,
         .min = 1,
         .help = "Sent as max_completion_tokens, if given."},
        {.name = "temperature", .min = 0, .help = "Sent if given."},
        {.name = "timeout", .default_value = "120", .min = 0.001, .help = "Seconds to wait for each response."},
        {.name = "retries",
         .type = integer,
         .default_value = "4",
         .min = 0,
         .help = "Further tries after HTTP 408, 429 or 5xx, or a broken connection."},
        {.name = "back-off",
         .default_value = "0.5",
         .min = 0,
         .help = "Seconds before the first retry, doubled for each later one. A longer Retry-After wins."}};
}

Chat::Chat(Settings settings) : settings_(std::move(settings)), endpoint_(chat_endpoint(settings_.text("url"))) {
    if ((settings_.has("api-key-env") || endpoint_.has_credentials) && !endpoint_.encrypted && !endpoint_.loopback) {
        throw SettingError("a key or a password is never sent unencrypted to another host; give an https:// `url`, or "
                           "a tunnel's end on localhost, or no key if the server needs none");
    }
}

std::string Chat::key() const {
    if (!settings_.has("api-key-env")) {
        return "";
    }
    // The variable's name is not repeated, in case the key itself was put there.
    const char* value = std::getenv(settings_.text("api-key-env").c_str());
    std::string key(trimmed(value == nullptr ? "" : value));
    if (key.empty()) {
        throw SettingError("the environment variable that `api-key-env` names is not set; export the key in it");
    }
    if (std::ranges::any_of(key, [](unsigned char letter) { return letter < ' '; })) {
        throw SettingError(
            "the key in the variable that `api-key-env` names holds a line break or a control character");
    }
    return key;
}

std::string Chat::request_body(const std::string& prompt) const {
    Json body{{"model", settings_.text("model")}, {"messages", Json::array({{{"role", "user"}, {"content", prompt}}})}};
    if (settings_.has("max-tokens")) {
        body["max_tokens"] = settings_.integer("max-tokens");
    }
    if (settings_.has("max-completion-tokens")) {
        body["max_completion_tokens"] = settings_.integer("max-completion-tokens");
    }
    if (settings_.has("temperature")) {
        body["temperature"] = settings_.number("temperature");
    }
    return body.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<std::string> Chat::complete(const std::string& prompt, const Deadline& deadline, Log& log) const {
    const std::string secret = key();
    std::vector<std::string> headers{"Content-Type: application/json"};
    if (!secret.empty()) {
        headers.push_back("Authorization: Bearer " + secret);
    }
    const std::string request = request_body(prompt);
    double back_off = settings_.number("back-off");
    for (std::int64_t retries = settings_.integer("retries");; --retries, back_off *= 2) {
        const HttpResponse response = post(endpoint_, headers, request, deadline.within(settings_.number("timeout")));
        const Json body = Json::parse(response.body, nullptr, false);
        const std::optional<Failure> failure = failure_of(response, body, secret);
        if (!failure) {
            std::string content = without_key(content_of(body), secret);
            if (has_any_of(text_at(body, "/choices/0/finish_reason"), {"length", "context"})) {
                log.warn("llm-http: the reply was cut off; raise `max-tokens` or `max-completion-tokens`, or the "
                         "server's context");
            } else if (trimmed(content).empty()) {
                log.warn("llm-http: the reply is empty");
            }
            return content;
        }
        const double wait = std::max(back_off, response.retry_after.value_or(0));
        if (retries == 0 || !failure->transient || wait >= deadline.seconds_left()) {
            log.warn("llm-http: " + failure->message + "; the fallback takes over");
            return std::nullopt;
        }
        log.info("llm-http: " + failure->message + "; trying again after a pause");
        pause_until(deadline.within(wait));
    }
}

} // namespace bridge3d::llm
