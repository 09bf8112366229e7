using System.Net;
using Hil.Core.Input;
using Hil.Host.Service;

namespace Hil.Host.Tests.Service;

public class AccessTests
{
    private const string Token = "a-token-of-the-test";

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(null, null, 200)]
    [InlineData("Host", "localhost:1", 200)]
    [InlineData("Host", "[::1]:1", 200)]
    [InlineData("Host", "bench.example", 200)]
    [InlineData("Host", "rebound.example", 403)]
    [InlineData("Host", "localhost.rebound.example", 403)]
    [InlineData("Origin", "http://page.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    public async Task Only_the_services_own_name_and_pages_may_drive_it(string header, string value, int status)
    {
        await using var service = await TestService.StartAsync();
        if (header is not null)
        {
            service.Http.DefaultRequestHeaders.Add(header, value);
        }

        Assert.Equal(status, (int)(await service.Http.PostAsync("api/stop", null)).StatusCode);
    }

    [Theory]
    [InlineData("api/state", null, 401)]
    [InlineData("API/state", null, 401)]
    [InlineData("api/events", "Bearer wrong", 401)]
    [InlineData("api/state", "Bearer " + Token, 200)]
    [InlineData("", null, 200)]
    [InlineData("health", null, 200)]
    public async Task With_a_token_the_API_needs_it_and_the_empty_page_does_not(
        string path,
        string authorization,
        int status
    )
    {
        await using var service = await TestService.StartAsync(token: Token);
        service.Http.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", authorization);

        Assert.Equal(status, (int)(await service.Http.GetAsync(path)).StatusCode);
    }

    [Theory]
    [InlineData("0.0.0.0", null, "give a token")]
    [InlineData("::", null, "give a token")]
    [InlineData("0.0.0.0", "", "at least 16")]
    [InlineData("127.0.0.1", "short", "at least 16")]
    public void Any_address_but_loopback_needs_a_sound_token(string address, string token, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(
                    new ServiceOptions(new IPEndPoint(IPAddress.Parse(address), 0), token, [], null).Validate
                )
                .Message,
            StringComparison.Ordinal
        );
}
