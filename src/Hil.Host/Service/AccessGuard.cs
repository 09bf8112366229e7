using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Hil.Host.Service;

/// <summary>Keeps out other web pages, and anyone without the token.</summary>
internal sealed class AccessGuard(ServiceOptions options)
{
    private readonly byte[]? _authorizationHash = options.Token is null ? null : Hash("Bearer " + options.Token);

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        if (Refusal(http.Request) is not var (status, reason))
        {
            return next(http);
        }

        headers.WWWAuthenticate = status == StatusCodes.Status401Unauthorized ? "Bearer" : default;
        return Results.Problem(reason, statusCode: status).ExecuteAsync(http);
    }

    // Hashes have one length, so the comparison gives away nothing of the token's.
    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private (int Status, string Reason)? Refusal(HttpRequest request)
    {
        // A page can point its own name at this address, and is then its own origin; only the Host shows that.
        if (!IsOwnName(request.Host.Host))
        {
            return (
                StatusCodes.Status403Forbidden,
                "The Host header does not name this service; start it with --allow-host NAME to use another name."
            );
        }

        var isApi = request.Path.StartsWithSegments("/api");
        var isFromAnotherSite = request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"];
        if (HasForeignOrigin(request) || (isApi && isFromAnotherSite))
        {
            return (StatusCodes.Status403Forbidden, "Requests from other web pages are refused.");
        }

        if (isApi && !HasToken(request))
        {
            return (StatusCodes.Status401Unauthorized, "Send the service's token as \"Authorization: Bearer TOKEN\".");
        }

        return null;
    }

    private static bool HasForeignOrigin(HttpRequest request)
    {
        if (request.Headers.Origin is not [var origin, ..])
        {
            return false;
        }

        var isOwnOrigin =
            Uri.TryCreate(origin, UriKind.Absolute, out var uri)
            && uri.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        return !isOwnOrigin;
    }

    /// <summary>True as well when the service asks for none.</summary>
    private bool HasToken(HttpRequest request) =>
        _authorizationHash is null
        || CryptographicOperations.FixedTimeEquals(_authorizationHash, Hash(request.Headers.Authorization.ToString()));

    private bool IsOwnName(string host)
    {
        if (IPAddress.TryParse(host, out var address))
        {
            return !options.IsLoopback || IPAddress.IsLoopback(address);
        }

        string[] ownNames = options.IsLoopback ? ["localhost"] : ["localhost", Dns.GetHostName()];
        return ownNames.Concat(options.AllowedHosts).Contains(host, StringComparer.OrdinalIgnoreCase);
    }
}
