SwaggerUIBundle({
  url: "openapi.yaml",
  dom_id: "#swagger-ui",
  tryItOutEnabled: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // The default is another host.
});
